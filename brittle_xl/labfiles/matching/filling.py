"""The rows of one part as the cells of the sheet, in the sheet's units."""

import re
from collections.abc import Mapping, Sequence

import numpy as np

from brittle_xl.cells import outcomes
from brittle_xl.cells.data_sheet import NUMBER_KINDS, OUTCOME_KINDS
from brittle_xl.cells.grid import Cell, is_blank
from brittle_xl.labfiles.matching import names
from brittle_xl.labfiles.matching.parts import Part, Pick, column_flag, reference
from brittle_xl.labfiles.matching.settings import Settings, scaled
from brittle_xl.labfiles.matching.sheet_units import UnitError
from brittle_xl.labfiles.matching.unused import run_out_choices
from brittle_xl.labfiles.matching.vocabulary import ACCEPTANCES
from brittle_xl.labfiles.questions import Choice, UnclearError, flag
from brittle_xl.labfiles.reading.headers import titles
from brittle_xl.labfiles.reading.layout import Column
from brittle_xl.labfiles.reading.rows import is_numeric, text_of
from brittle_xl.labfiles.reading.units import readings
from brittle_xl.labfiles.reading.values import (
    REJECT,
    Measure,
    read_failures,
    read_measures,
    refusal,
)
from brittle_xl.templates.sheet.parts import Field

_FILL_IN = f"fill it in, or {REJECT}"
_LONGEST_TEXT = 32_767
_IN_UNIT = re.compile(
    r"(?i)\b(?:dimension|length|size|load|force|stress|strength|time|rate|maße|kräfte)\w*"
    r" (?:are )?in ([^\s,;)]+)"
)


class Filling:
    """Reads a part and offers its units to the sheet. `columns` gives the cells, once all parts have done so.

    ``stated`` has the units that the user gave, by field, and ``usual`` is the file's decimal separator.
    """

    def __init__(self, part: Part, settings: Settings, stated: Mapping[str, str], usual: str) -> None:
        self.part, self.lab, self.units = part, part.lab, settings.units
        self.picks, self.typed = dict(part.picks), set(settings.fields)
        self.notes = list(part.notes)
        self.assumed: list[Field] = []
        self.with_units: list[Field] = []
        self.reasons = self._reasons()
        self.rows = self._rows()
        self.origins = {
            name: f"{p.column}, {p.how}" if p.how else str(p.column) for name, p in self.picks.items()
        }
        decimals = {}
        for item in part.table.fields:
            if given := settings.for_field(self.lab, item):
                if item.name not in self.picks:
                    column = Column(0, given.place, [given.cell] * len(self.lab.lines))
                    self.picks[item.name], self.origins[item.name] = Pick(column, given.extras), given.place
                    decimals[item.name] = given.decimal
                elif item.name in settings.fields:
                    raise self.lab.source.problem(
                        f"{item.heading} is both in {self.origins[item.name]} and in {given.place};"
                        f" to replace the column, add --column {item.name}="
                    )
        self.measures: dict[str, list[Measure | str | None]] = {}
        self.stated: dict[str, str] = {}
        for item in self._fields(*NUMBER_KINDS):
            self._read(item, stated.get(item.name, ""), decimals.get(item.name, settings.decimal), usual)

    def _fields(self, *kinds: str) -> list[Field]:
        return [item for item in self.part.table.fields if item.kind in kinds and item.name in self.picks]

    def _reasons(self) -> dict[int, Cell]:
        """Why each rejected row is rejected."""
        reasons: dict[int, Cell] = {}
        for item in self._fields("rejection"):
            column = self.picks[item.name].column
            accepts = frozenset(titles(column.header)[0].words) in ACCEPTANCES
            for row, cell in enumerate(column.cells):
                truth = None if is_blank(cell) else outcomes.truth(cell)
                if accepts and truth is None and self._has_result(row):
                    raise refusal(self.lab, column, row, "write yes or no")
                if truth is None and is_numeric(cell):
                    raise refusal(
                        self.lab,
                        column,
                        row,
                        "a number is not a reason for rejection; check that the row's cells are in the "
                        "right columns",
                    )
                if not is_blank(cell) and truth is not accepts:
                    reasons[row] = cell if truth is None else f"{column.header}: {text_of(cell)}"
        return reasons

    def _has_result(self, row: int) -> bool:
        return any(not is_blank(pick.column.cells[row]) for pick in self.part.picks.values() if pick.rank)

    def _rows(self) -> list[int]:
        """The rows that have a number or an outcome, or a reason for having none."""
        columns = [self.picks[item.name].column for item in self._fields(*NUMBER_KINDS, *OUTCOME_KINDS)]
        filled = {row for column in columns for row, cell in enumerate(column.cells) if not is_blank(cell)}
        if not filled:
            raise self.lab.source.problem(f"{columns[0]} has no values")
        return sorted(filled | self.reasons.keys())

    def _read(self, item: Field, unit: str, decimal: str, usual: str) -> None:
        pick = self.picks[item.name]
        try:
            unit = self.units.pick(item.unit, [unit] if unit else pick.extras or self._in_titles(item))
        except UnitError as problem:
            refused = self.lab.source.problem(
                f"in {pick.column}, {problem}; correct the header, or give --unit {item.name}=UNIT"
            )
            choices = [
                Choice(u, flag("unit", f"{item.name}={u}")) for u in self.units.offered(item.unit)[:10]
            ]
            if not choices or pick.column.unit:
                raise refused from problem
            text = f"{self.lab.source.label}: in which unit is {pick.column}?"
            raise UnclearError(refused, text, choices) from problem
        if names.is_any_size(item) and pick.column.unit:
            first = self.units.own.setdefault(item.name, pick.column.unit)
            if not readings(first)[0].equals(readings(pick.column.unit)[0]):
                raise self.lab.source.problem(f"{pick.column} must be in {first}, as in the other files")
            self.origins[item.name] += f", in {first}"
        measures = read_measures(self.lab, pick.column, unit, decimal, usual)
        own = next((m.unit for m in measures if isinstance(m, Measure) and m.unit), "")
        self.measures[item.name], self.stated[item.name] = measures, unit
        if unit or own:
            self.with_units.append(item)
            self.units.adopt(item.unit, own if ":" in unit else unit or own)

    def _in_titles(self, item: Field) -> list[str]:
        """The unit from a title such as "All dimensions in mm", if the titles name only one of its kind."""
        lines = (" ".join(map(text_of, row.filled)) for row in self.lab.preamble if not row.has_number)
        found = {text.rstrip(".") for line in lines for text in _IN_UNIT.findall(line)}
        suited = [
            text for text in found if item.unit and readings(text) and self.units.suits(item.unit, text)
        ]
        return suited if len(suited) == 1 else []

    def columns(self) -> dict[str, list[Cell]]:
        """Every field of the table, so that the rows of several parts stay in line."""
        found: dict[str, list[Cell]] = {}
        fields = self.part.table.fields
        outcome = next((item for item in fields if item.kind in OUTCOME_KINDS), None)
        run_outs: set[int] = set()
        for item in fields:
            if item.name in self.measures:
                found[item.name] = self._numbers(item, run_outs if outcome else None)
            elif item.kind == "rejection":
                found[item.name] = [self.reasons.get(row) for row in self.rows]
            elif item.name in self.picks and item.kind == "text":
                found[item.name] = self._texts(item)
            else:
                found[item.name] = [None] * len(self.rows)
            if item.name in self.picks and item.kind in ("text", "rejection"):
                self._note(item)
        for item in (item for item in fields if item.kind in OUTCOME_KINDS):
            found[item.name] = self._outcomes(item, run_outs)
        return found

    def _texts(self, item: Field) -> list[Cell]:
        """The cells of a text field."""
        column = self.picks[item.name].column
        cells = [_text(column.cells[row]) for row in self.rows]
        if (
            names.role(item) == "batches"
            and cells[0] is not None
            and len(set(column.filled)) == len(column.filled)
        ):
            for row in range(1, len(cells)):  # each is written once, as in merged cells
                cells[row] = cells[row - 1] if cells[row] is None else cells[row]
        if not names.keeps_numbers(item):
            return cells
        if column.unit:
            self.origins[item.name] += f", in {column.unit}"
        values = column.values[self.rows].tolist()
        return [value if np.isfinite(value) else cell for value, cell in zip(values, cells, strict=True)]

    def _note(self, item: Field, detail: str = "") -> None:
        heading = "Rejections" if item.kind == "rejection" else item.heading
        self.notes.append(f"{heading} from {self.origins[item.name]}{detail}.")

    def _numbers(self, item: Field, run_outs: set[int] | None) -> list[Cell]:
        """A value marked ``>`` joins ``run_outs``, or keeps its mark if the table has no outcomes."""
        column, measures = self.picks[item.name].column, self.measures[item.name]
        factors = self._factors(item)
        values = np.array(
            [scaled(m.value, factors[m.unit]) if isinstance(m, Measure) else 1.0 for m in measures]
        )
        inside = item.domain.holds(values)
        forms = [f for f in self._fields(*NUMBER_KINDS) if item.one_of and f.one_of == item.one_of]
        required = names.is_required(item) or len(forms) == 1
        cells: list[Cell] = []
        for row in self.rows:
            found, value = measures[row], float(values[row])
            fault = found if isinstance(found, str) else _FILL_IN if required and not found else ""
            if isinstance(found, Measure) and found.run_out and not names.may_run_out(self.part.table, item):
                fault = f"{item.heading} cannot be a run-out; give a plain number"
            elif isinstance(found, Measure) and not inside[row]:
                fault = f"{item.domain.complaint(value)}; correct it, or {REJECT}"
            if fault and row not in self.reasons:
                raise refusal(self.lab, column, row, fault)
            if fault or not isinstance(found, Measure):
                cells.append(_text(column.cells[row]) if fault else None)
            elif found.run_out and run_outs is None:
                cells.append(f">{value:.14E}" if "." in f"{value:.15g}" else f">{value:.15g}")
            else:
                cells.append(value)
                if found.run_out and run_outs is not None:
                    run_outs.add(row)
        return cells

    def _factors(self, item: Field) -> dict[str, float]:
        """For each unit written in the column's cells, "" being the header's; and a note of what was done."""
        column, measures = self.picks[item.name].column, self.measures[item.name]
        first = {m.unit: row for row, m in reversed(list(enumerate(measures))) if isinstance(m, Measure)}
        header, sheet = self.stated[item.name], self.units.text(item.unit)
        if "" in first and len(first) > 1 and not header:
            raise refusal(
                self.lab,
                column,
                first[""],
                "other cells have a unit; add one to this cell, or put the unit in the header",
            )
        factors = {}
        for unit, row in first.items():
            try:
                factors[unit] = self.units.factor(item.unit, unit or header)
            except UnitError as problem:
                raise refusal(self.lab, column, row, str(problem)) from problem
        if converted := [unit or header for unit, factor in factors.items() if factor != 1]:
            self._note(item, f", converted from {' and '.join(converted)}{f' to {sheet}' if sheet else ''}")
        elif header or any(first) or item.unit in ("", "cycles") or item.name in self.typed:
            self._note(item, f", in {sheet}" if sheet else "")
        else:
            self.assumed.append(item)
            self._note(item, f", which has no unit: ASSUMED {sheet}. If not, give --unit {item.name}=UNIT")
        return factors

    def _outcomes(self, item: Field, run_outs: set[int]) -> list[Cell]:
        if item.name not in self.picks:
            but = f", but for the {len(run_outs)} marked >" if run_outs else ""
            self.notes.append(f"No column of outcomes: every specimen is taken to have failed{but}.")
            usual = "failed" if item.kind == "outcome" else None
            return ["run-out" if row in run_outs else usual for row in self.rows]
        column = self.picks[item.name].column
        failed, key = read_failures(self.lab, column)
        blank_fails = item.kind == "optional outcome" or "run-out" in key
        blank_fails &= not any(value is True for value in failed)
        cells: list[Cell] = []
        for row in self.rows:
            value = failed[row]
            if value is None and (blank_fails or row in run_outs):
                key += "" if row in run_outs or "blank" in key else ", blank = failed"
                value = row not in run_outs
            fault = _fault(value, row in run_outs)
            if isinstance(value, str) and item.kind == "optional outcome":
                fault += (
                    "; if this is not a column of outcomes, rename it or give --column "
                    f"ignore={column.number}"
                )
            if fault and row not in self.reasons:
                raise self._unclear_outcome(column, row, fault)
            cells.append(_text(column.cells[row]) if fault else "failed" if value else "run-out")
        self._note(item, f": {key}")
        return cells

    def _unclear_outcome(self, column: Column, row: int, fault: str) -> UnclearError:
        choices = run_out_choices(reference(self.lab, column), column)
        choices.append(Choice("It holds no outcomes", column_flag("ignore", self.lab, column)))
        text = f"{self.lab.source.label}: what do the entries of {column} mean?"
        return UnclearError(refusal(self.lab, column, row, fault), text, choices)


def _fault(failed: bool | str | None, marked: bool) -> str:
    if isinstance(failed, bool):
        return "a failure, but its value is marked with > as a run-out" if failed and marked else ""
    return failed or "say whether the specimen failed, as the other rows do"


def _text(cell: Cell) -> Cell:
    return cell if cell is None or isinstance(cell, float) else text_of(cell)[:_LONGEST_TEXT]


def joined(parts: Sequence[Mapping[str, list[Cell]]]) -> dict[str, list[Cell]]:
    """The rows of all parts, one after another, without the columns that stayed empty."""
    columns: dict[str, list[Cell]] = {}
    for part in parts:
        for name, cells in part.items():
            columns.setdefault(name, []).extend(cells)
    return {name: cells for name, cells in columns.items() if any(cell is not None for cell in cells)}
