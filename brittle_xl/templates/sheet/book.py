"""What a template says about itself: inputs, working, results and charts. No cell address appears here."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field

from brittle_xl.cells.arguments import Number
from brittle_xl.cells.data_sheet import BESIDE, MORE_ROOM
from brittle_xl.cells.domains import POSITIVE, Domain
from brittle_xl.cells.units import Quantity
from brittle_xl.functions.registry import Function, lookup
from brittle_xl.templates.sheet.formulas import bound, estimate, live, quoted
from brittle_xl.templates.sheet.limits import out_of_range, within
from brittle_xl.templates.sheet.parts import (
    Content,
    Field,
    Graph,
    Input,
    Panel,
    Paragraph,
    Step,
    Table,
    Trace,
)

CAPACITY = 500
NO_VALUE = "–"
DETAILS = "Details"
_NO_ADD_IN = "brittle_xl is not answering. Install it, or run brittle-xl calc on this file"
_NO_REASON = "a cell on the sheet Working shows an error. Recalculate; if it stays, use Upgrade on this file."
_RECORD = {
    "material": "Material",
    "batch": "Batch",
    "specimen_preparation": "Specimen preparation",
    "test_method": "Test method",
    "environment": "Environment",
    "test_machine": "Test machine",
    "laboratory": "Laboratory",
    "operator": "Operator",
    "date": "Date",
    "record_remarks": "Deviations",
}


@dataclass(frozen=True)
class Template:
    """``version`` is the format's: raise it when a name changes its meaning or goes."""

    name: str
    title: str
    summary: str
    layout: Callable[["Book"], None]
    example: Callable[[], Content]
    version: int = 2

    def book(self, content: Content | None = None) -> "Book":
        """The declared parts, with room for that content."""
        book = Book(content or Content())
        self.layout(book)
        if "confidence" in book.settings:
            book.assume(
                "Any bound covers the scatter of the tests, not differences between tests and service."
            )
        for attachment in book.content.attachments:
            attachment.declare(book)
        return book


@dataclass
class Book:
    """Formulas are written without "=", over names. The working is blank until the inputs are ``ready``."""

    content: Content
    instructions: list[str] = field(default_factory=list)
    record: list[Input] = field(default_factory=lambda: [Input(*item) for item in _RECORD.items()])
    inputs: list[Input | str] = field(default_factory=list)
    tables: list[Table] = field(default_factory=list)
    steps: list[Step] = field(default_factory=list)
    blocks: list[Panel | Paragraph | Graph] = field(default_factory=list)
    headlines: list[tuple[str, str, str]] = field(default_factory=list)
    if_blank: dict[str, str] = field(default_factory=dict)
    sentence: str = '""'
    prompts: list[str] = field(default_factory=list)
    input_faults: list[str] = field(default_factory=list)
    faults: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    objections: list[str] = field(default_factory=list)
    assumptions: list[str] = field(default_factory=list)
    set_aside: list[Input | str | Panel | Paragraph | Graph] = field(default_factory=list)
    """The inputs and blocks that were declared inside `aside`."""
    fits: dict[str, Function] = field(default_factory=dict)
    stand_ins: dict[str, str] = field(default_factory=dict)
    """For a computed name in a chart's titles, the setting to show until Excel recalculates."""
    _where: str = ""

    @property
    def settings(self) -> dict[str, Input]:
        """Every single input cell, by name."""
        return {item.name: item for item in [*self.record, *self.inputs] if isinstance(item, Input)}

    def unit_text(self, unit: str) -> str:
        """A unit as live text: the name of a unit setting goes in braces."""
        return f"{{{unit}}}" if unit in self.settings else unit

    def as_built(self, text: str) -> str:
        """Live text as it reads when the workbook is built, so far as the settings decide it."""
        values = {name: self.content.settings.get(name, item.default) for name, item in self.settings.items()}
        values |= {name: values[setting] for name, setting in self.stand_ins.items()}
        return re.sub(r"\{(.*?)(:[^:}]*)?\}", lambda match: str(values.get(match[1]) or "..."), text)

    @contextmanager
    def aside(self) -> Iterator[None]:
        """Keep what is declared inside off the first screen: rare settings, classic methods, comparisons."""
        inputs, blocks = len(self.inputs), len(self.blocks)
        before, self._where = self._where, f" on the sheet {DETAILS}"
        yield
        self._where = before
        self.set_aside += [*self.inputs[inputs:], *self.blocks[blocks:]]

    def steadied(self, formula: str) -> str:
        """With ``ROW(FIELD)`` taken over the cleaned column, whose height no inserted row changes."""
        typed = {item.name for table in self.tables for item in table.fields} if "ROW(" in formula else set()
        return re.sub(r"\bROW\((\w+)\)", lambda m: f"ROW(used_{m[1]})" if m[1] in typed else m[0], formula)

    def is_aside(self, part: object) -> bool:
        return any(part is other for other in self.set_aside)

    def heading(self, heading: str, unit: str) -> str:
        """A column's heading with its unit, as live text."""
        return f"{heading} ({self.unit_text(unit)})" if unit else heading

    # Inputs

    def how_to_use(self, *steps: str) -> None:
        self.instructions += steps

    def record_item(self, name: str, label: str) -> None:
        """One more item of the test record, such as the test frequency: free text that no formula reads."""
        self.record.append(Input(name, label))

    def section(self, title: str) -> None:
        """A heading above the settings that follow."""
        self.inputs.append(title)

    def number(
        self,
        name: str,
        label: str,
        default: float | None = None,
        domain: Domain = POSITIVE,
        *,
        unit: str = "",
        help: str = "",
        optional: bool = False,
    ) -> None:
        """A number to type in. Unless it is optional, the sheet asks for it before computing anything."""
        self.inputs.append(Input(name, label, default, unit=unit, help=help, domain=domain))
        if not optional:
            self.prompt(f"ISBLANK({name})", f'Fill in "{label}"{self._where}.')
        hint = "; for 95% type 0.95" if domain.is_fraction else ""
        inside = f"IF(ISNUMBER({name}),{within(name, domain)},ISBLANK({name}))"
        self.check(f"NOT({inside})", f'"{label}"{self._where}: it must be a number, {domain}{hint}.')

    def argument(self, argument: Number, label: str, *, name: str = "", help: str = "") -> None:
        """A number with the default and range of a function's argument."""
        default = argument.default if isinstance(argument.default, float) else None
        self.number(name or argument.name, label, default, argument.domain, help=help or argument.help)

    def choice(
        self,
        name: str,
        label: str,
        choices: Sequence[str],
        *,
        help: str = "",
        quantity: Quantity | None = None,
    ) -> None:
        """A drop-down list, which starts at its first entry."""
        self.inputs.append(Input(name, label, choices[0], help=help, choices=choices, quantity=quantity))
        known = ",".join(f"{name}={quoted(choice)}" for choice in choices)
        self.check(f"NOT(OR({known}))", f'"{label}"{self._where}: choose one of {", ".join(choices)}.')

    def unit(self, name: str, label: str, quantity: Quantity, default: str = "", *, help: str = "") -> None:
        """A choice of unit. ``NAME_si`` is its size in SI units."""
        self.choice(
            name, label, sorted(quantity, key=lambda unit: unit != default), help=help, quantity=quantity
        )
        sizes = "+".join(
            f"({name}={quoted(unit)})*{f'{size:.15g}'.upper()}" for unit, size in quantity.items()
        )
        self.steps.append(Step(f"{name}_si", sizes))

    def table(
        self,
        name: str,
        title: str,
        fields: Sequence[Field],
        *,
        fewest: int | str = 2,
        help: str = "",
        label: str = "Specimen",
        room: int = CAPACITY,
        when: str = "",
    ) -> Table:
        """A data sheet with these fields, between a column ``NAME_id`` and a column ``NAME_rejection``.

        The sheet waits for ``fewest`` rows, which may be a formula; 0 makes the table optional.
        Unless ``when`` holds, the status line says that the table is not used.
        """
        fields = [
            Field(
                f"{name}_id", label, "text", aliases=("id", "name", "label", "sample", "specimen id", "no")
            ),
            *fields,
            Field(f"{name}_rejection", "Rejected because", "rejection", aliases=("rejected", "reject")),
        ]
        longest = max(len(self.content.columns.get(item.name, ())) for item in fields)
        rows = room if longest <= room else (longest // 100 + 2) * 100
        table = Table(name, title, fields, rows, help, when)
        self.tables.append(table)
        arguments = f"{name}_area,{name}_kinds,{name}_headings,{rows}"
        self.steps += [
            Step(f"{name}_clean", f"BRITTLE_CLEAN({arguments})", table.rows, len(fields)),
            Step(f"{name}_count", f'COUNTIF(used_{name}_rejection,"used")'),
            Step(f"{name}_rejected", f'COUNTIF(used_{name}_rejection,"rejected")'),
        ]
        self.input_faults.append(
            self._fault(
                f"{name}_clean", f"{name}_clean", f'"{title}"', f'BRITTLE_WHY("BRITTLE_CLEAN",{arguments})'
            )
        )
        self.input_faults += [fault for item in fields for fault in out_of_range(title, item)]
        self.check(
            f"COUNTA({name}_columns)>COUNTA({name}_area)",
            f'"{title}": there is room for {table.rows} rows, between the headings and the end of the table.'
            f" An entry lies outside them. {MORE_ROOM}.",
        )
        self.warn(f"COUNTA({name}_beside)>0", BESIDE.format(title))
        wanted = "" if fewest == 1 else f" (at least {fewest} rows)" if isinstance(fewest, int) else ""
        self.prompt(f"{name}_count<{fewest}", f'Enter the data on the sheet "{title}"{wanted}.')
        return table

    def prompt(self, condition: str, text: str) -> None:
        """While the condition on the inputs holds, compute nothing and ask for what is missing."""
        self.prompts.append(f'IF(IFERROR({condition},FALSE),{live(text)},"")')

    def check(self, condition: str, text: str) -> None:
        """While the condition on the inputs holds, compute nothing and say "Check TEXT"."""
        self.input_faults.append(f'IF(IFERROR({condition},TRUE),{live("Check " + text)},"")')

    # Working

    def let(self, name: str, formula: str, rows: int = 1, columns: int = 1, *, when: str = "") -> str:
        """Name an ordinary formula, evaluated as an array. It is blank unless ``when`` holds."""
        gated = f'IF({when},{formula},"")' if when else formula
        self.steps.append(Step(name, f'IF(ready,{gated},"")', rows, columns))
        return name

    def call(
        self,
        name: str,
        function: str,
        *arguments: str,
        rows: int = 1,
        columns: int = 0,
        label: str = "",
        when: str = "",
        notes: bool = False,
        essential: bool = True,
        varying: bool = False,
    ) -> str:
        """Name one call of a worksheet function. ``rows`` counts any heading; of a fit, it counts the tables.

        If an essential call fails, the status line gives the reason after ``label``, and no answer is shown.
        Any other shows a dash. With ``notes``, ``NAME_notes`` is what BRITTLE_WHY says: one more call.
        A table of ``varying`` length, up to that of a data sheet, has blanks below it; it is never essential.
        """
        declared = lookup(function)
        if declared is None:
            raise ValueError(f"there is no function {function}")
        given = [argument or '""' for argument in arguments]  # LibreOffice passes a skipped argument as 0
        formula = f"{function}({','.join(given)})"
        why = f"BRITTLE_WHY({','.join([quoted(function), *given])})"
        tested = name
        if declared.kind == "fit":
            self.fits[name] = declared
            rows, columns = rows * (len(declared.labels) + 1), 4
            why, tested = estimate(name, "notes"), f"INDEX({name},2,2)"
        essential = essential and not varying
        guarded = formula if essential else f'IFERROR({formula},"{NO_VALUE}")'
        if varying:  # the taller array pads the shorter with #N/A inside the formula, where it can be caught
            guarded = f'IFERROR(IF(ROW(used_{self.tables[0].name}_id)>0,{guarded}),"")'
        self.let(name, guarded, rows, columns or len(declared.columns) or 1, when=when)
        if notes:
            self.let(f"{name}_notes", f'IFERROR({why},"")', when=when)
            why = f"{name}_notes" if declared.kind == "fit" else f'IF({name}_notes="",NA(),{name}_notes)'
        if essential:
            self.faults.append(self._fault(name, tested, label or f"the {name.replace('_', ' ')}", why))
        return name

    def _fault(self, name: str, cells: str, label: str, why: str) -> str:
        """The message for an error in these cells.

        BRITTLE_WHY gets a cell of its own, as Excel lets a macro enter array formulas of 255 characters only.
        """
        failed = f"ISERROR(MAX({cells}))"
        if why.startswith("BRITTLE_WHY"):
            self.steps.append(Step(f"{name}_why", f'IF({failed},{why},"")'))
            why = f"{name}_why"
        said = f'IF(OR(LEFT({why},2)="OK",{why}=""),{quoted(_NO_REASON)},LEFT({why},400))'
        reason = f"{quoted(f'Check {label}: ')}&{said}"
        return f'IF({failed},IFERROR({reason},{quoted(f"Check the add-in: {_NO_ADD_IN}.")}),"")'

    def refuse(self, condition: str, text: str) -> None:
        """As `check`, for a condition on the working: no answer is shown."""
        self.faults.append(f'IF(ready,IF(IFERROR({condition},FALSE),{live("Check " + text)},""),"")')

    def warn(self, condition: str, text: str) -> None:
        """Add a caution to the status line, beside an answer that still stands."""
        self.warnings.append(f'IFERROR(IF({condition},{live(" " + text)},""),"")')

    def withhold(self, condition: str, text: str) -> None:
        """Add a caution that says the model does not fit, and what to do. The name ``withheld`` is then TRUE.

        No verdict may be given while it is, so the condition must not depend on the verdict.
        """
        self.objections.append(f'IFERROR(IF({condition},{live(" " + text)},""),"")')

    def assume(self, text: str, when: str = "TRUE") -> None:
        """State what the answer rests on, for the sheet and the report. The status does not change."""
        self.assumptions.append(f'IF(ready,IFERROR(IF({when},{live(text)},""),""),"")')

    def warn_of_notes(self, name: str) -> None:
        """Repeat the notes of a fit table, or a call's ``NAME_notes``, unless they only count blank rows."""
        if not name.endswith("_notes"):
            name = self.let(f"{name}_remarks", f'IFERROR({estimate(name, "notes")},"")')
        more = f'OR(ISERROR(FIND(" blank cell",LEFT({name},18))),ISNUMBER(FIND(";",{name})))'
        self.warn(f'AND({name}<>"",LEFT({name},2)<>"OK",{more})', f"Note: {{{name}}}.")

    # Results

    def answer(self, text: str) -> None:
        """The answer in words."""
        self.sentence = live(text)

    def headline(self, label: str, formula: str, unit: str = "", *, if_blank: str = "not applicable") -> None:
        """A figure at the top of the sheet, which ``brittle-xl calc`` prints too.

        While it is blank, ``if_blank`` stands in place of its unit and says why, in at most 17 letters.
        """
        self.if_blank[label] = if_blank
        self.headlines.append((label, formula, self.unit_text(unit)))

    def results(self, title: str, rows: Sequence[tuple[str, str, str]]) -> None:
        """A list of label, formula and unit."""
        cells = [[label, f"={formula}", self.unit_text(unit)] for label, formula, unit in rows]
        self.blocks.append(Panel(title, (), cells, (4, 2, 2)))

    def show_fit(
        self, title: str, name: str, units: Mapping[str, str] | None = None, rows: Sequence[str] = ()
    ) -> None:
        """A fit table, or some of its rows, with units by row label, and its method and notes."""
        cells = [
            [
                label[0].upper() + label[1:] if len(label.split()[0]) > 2 else label,
                *(
                    f"={cell}"
                    for cell in (
                        estimate(name, label),
                        bound(name, label, "lower"),
                        bound(name, label, "upper"),
                    )
                ),
                self.unit_text((units or {}).get(label, "")),
            ]
            for label in rows
            or [label for label in self.fits[name].labels if label not in ("method", "notes")]
        ]
        self.blocks.append(Panel(title, ("", "Estimate", "Lower", "Upper", ""), cells, (3, 1, 1, 1, 2)))
        self.paragraph("Method", estimate(name, "method"), lines=1)
        self.paragraph("Notes", estimate(name, "notes"), lines=3)

    def panel(
        self, title: str, headings: Sequence[str], rows: Sequence[Sequence[str]], spans: Sequence[int] = ()
    ) -> None:
        """Any table of text and "=" formulas of one value each. Its first column takes the spare room."""
        width = len(rows[0])
        self.blocks.append(Panel(title, headings, rows, spans or (9 - width, *[1] * (width - 1))))

    def paragraph(self, label: str, formula: str, lines: int = 2) -> None:
        """Computed text, such as a call's notes, below the table before it."""
        self.blocks.append(Paragraph(label, formula, lines))

    def chart(self, title: str, x: tuple[str, str], y: tuple[str, str], traces: Sequence[Trace]) -> None:
        """A live native chart, at the cost of one call. Reports draw the same as a figure."""
        self.blocks.append(Graph(title, x, y, traces))
