"""Whether a header names one of a template's fields or settings."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

from brittle_xl.cells.data_sheet import NUMBER_KINDS, OUTCOME_KINDS
from brittle_xl.labfiles.matching import vocabulary as known
from brittle_xl.labfiles.matching.vocabulary import Words, names_in
from brittle_xl.labfiles.reading.headers import Title, bracketed, titles, words_of
from brittle_xl.templates.sheet.book import Book
from brittle_xl.templates.sheet.parts import Field, Input, Table

HEADING, ALIAS, QUALIFIED, SYNONYM, QUALIFIED_SYNONYM = 6, 5, 4, 3, 2
"""How surely a header names a field. Of two columns the surer is taken, and a tie is refused."""

_SYMBOLS = {"stress": ("sigma", "sig", "s"), "shear": ("tau", "sigma", "sig", "s")}
_NOT_PEAKS = frozenset({"amplitude", "alternating", "mean", "min", "minimum", "range", "rate"})
_DIMENSIONS = frozenset({"diameter", "thickness", "width", "depth", "length", "pressure"})
_RESULTS = re.compile(r"(?:\w+_)?(?:strengths|loads|inert)")
LOWER = frozenset(words_of("lower low from start left begin von min"))
UPPER = frozenset(words_of("upper high to end right bis"))
_LIMIT_WORDS = frozenset(
    words_of("limit bound interval inspection edge time life cycles strength stress value")
)


@dataclass(frozen=True)
class Vocabulary:
    """The names of one field or setting. Any of the ``qualifiers`` may be added to a name or left out."""

    headings: frozenset[Words]
    aliases: frozenset[Words] = frozenset()
    synonyms: frozenset[Words] = frozenset()
    qualifiers: Words = frozenset()

    def rank(self, words: Iterable[str]) -> int:
        """0 if the words are not one of these names."""
        name = frozenset(words)
        bare = name - self.qualifiers
        own = self.headings | self.aliases
        ranks = (
            (HEADING, name in self.headings),
            (ALIAS, name in self.aliases),
            (QUALIFIED, bool(bare) and any(bare == other - self.qualifiers for other in own)),
            (SYNONYM, name in self.synonyms),
            (QUALIFIED_SYNONYM, bare in self.synonyms),
        )
        return next((rank for rank, found in ranks if found), 0)

    def title(self, header: str) -> tuple[int, Title]:
        """The first way to read the header that gives one of these names, and its rank."""
        ways = titles(header)
        return next(((rank, way) for way in ways if (rank := self.rank(way.words))), (0, ways[0]))


def is_required(item: Field) -> bool:
    """Whether every row must have it."""
    return item.kind in ("number", "censored number", "outcome")


def is_needed(item: Field) -> bool:
    """Whether it is required, or is one of several fields of which one is."""
    return is_required(item) or bool(item.one_of)


def needs(table: Table) -> list[list[Field]]:
    """What a file must fill: one field from each list."""
    groups: dict[str, list[Field]] = {}
    for item in filter(is_needed, table.fields):
        groups.setdefault(item.one_of or item.name, []).append(item)
    return list(groups.values())


def role(item: Field) -> str:
    """ "outcomes", "lower_limits" or a key of `vocabulary.ROLES`; "" for any other field."""
    if item.kind in OUTCOME_KINDS:
        return "outcomes"
    return next((name for name in [*known.ROLES, "lower_limits"] if f"_{item.name}".endswith(f"_{name}")), "")


def with_role(table: Table, name: str) -> Field | None:
    return next((item for item in table.fields if role(item) == name), None)


def is_limit(header: str, side: Words) -> bool:
    """Whether the header names that end of an interval, as "From" and "Upper limit (h)" do."""
    return any(len(rest := set(way.words) - _LIMIT_WORDS) == 1 and rest <= side for way in titles(header))


def may_run_out(table: Table, item: Field) -> bool:
    """Whether ``>1e7`` in this field can be kept: as it is, or as the number and an outcome."""
    is_life = not {"cycle", "time", "life"}.isdisjoint(words_of(item.heading))
    return item.kind == "censored number" or (is_life and any(f.kind in OUTCOME_KINDS for f in table.fields))


def is_result(item: Field) -> bool:
    """Whether the field takes a strength or a breaking load."""
    return bool(_RESULTS.fullmatch(item.name))


def is_recorded_rate(item: Field) -> bool:
    """Whether the field keeps a loading rate in any unit, only to compare the specimens."""
    return item.name == "loading_rates" and item.kind == "text"


def keeps_numbers(item: Field) -> bool:
    """Whether the field is text only so that it takes any entry. Its numbers are stored as numbers."""
    return is_recorded_rate(item) or role(item) == "ratios" or item.name == "reported_stresses"


def is_any_size(item: Field) -> bool:
    """Whether the field takes a length, an area or a volume, in any one unit."""
    return item.name == "sizes" and not item.unit


def main_fields(table: Table) -> list[Field]:
    """The column of results, in each form: the one that may be censored, a strength, or else the last."""
    groups = [group for group in needs(table) if group[0].kind in NUMBER_KINDS]
    censored = [group for group in groups if any(item.kind == "censored number" for item in group)]
    results = [group for group in groups if group[0].one_of and is_result(group[0])]
    return next(iter(censored + results + groups[-1:]), [])


def main_field(table: Table) -> Field | None:
    return next(iter(main_fields(table)), None)


def marks(book: Book, table: Table) -> Words:
    """The words that tell a table from the template's others, such as "inert"."""

    def words(one: Table) -> set[str]:
        return {*words_of(one.name), *words_of(one.title)}

    others = [words(other) for other in book.tables if other is not table]
    common = {
        "data",
        "result",
        "and",
        *known.QUALIFIERS,
        *(w for group in known.SYNONYMS[:4] for n in group for w in n),
    }
    return frozenset(words(table).difference(*others, common - {"fatigue"})) if others else frozenset()


def _alternatives(heading: str) -> list[str]:
    """``Stress xx or 1`` is also ``Stress xx`` and ``Stress 1``."""
    either = re.fullmatch(r"(.* )(\w+) or (\w+)", heading)
    return [heading, *([either[1] + either[2], either[1] + either[3]] if either else [])]


def field_vocabulary(book: Book, table: Table, item: Field) -> Vocabulary:
    headings = names_in([item.name, *_alternatives(bracketed(item.heading)[0])])
    aliases = names_in(item.aliases)
    if item.kind in OUTCOME_KINDS:
        return Vocabulary(headings, aliases)
    if item.kind == "rejection":
        return Vocabulary(headings, aliases, known.REJECTIONS | known.ACCEPTANCES)
    if item is table.fields[0]:
        return Vocabulary(headings, aliases, known.IDS)
    own = marks(book, table)
    if role(item) in known.ROLES:
        return Vocabulary(headings, aliases, known.ROLES[role(item)], own | {"specimen", "test"})
    peaks = frozenset() if _NOT_PEAKS.intersection(words_of(item.heading)) else known.PEAKS
    qualifiers = known.QUALIFIERS | own | peaks
    bare = {name - qualifiers for name in headings}
    synonyms = frozenset().union(*(group for group in known.SYNONYMS if group & (bare | headings)))
    for word, symbols in _SYMBOLS.items():
        synonyms |= {
            name - {word} | {symbol}
            for name in headings
            if word in name and len(name) > 1
            for symbol in symbols
        }
    if item.name == "sizes" and item.unit:
        synonyms |= known.SIZES
    if is_recorded_rate(item):
        synonyms |= known.SPEEDS
    if item is main_field(table) and len(needs(table)) == 1:
        synonyms |= names_in(["value", *own])
    return Vocabulary(headings, aliases, synonyms, qualifiers)


def setting_vocabulary(item: Input) -> Vocabulary:
    """Stricter than a field's: a title line must not change a setting by a loose likeness."""
    label = bracketed(re.sub(r"\{.*?\}", "", item.label))[0]
    return Vocabulary(names_in([item.name, label]), synonyms=known.SETTINGS.get(item.name, frozenset()))


def is_of_the_part(item: Input, words: Iterable[str]) -> bool:
    """A file's bare "Diameter" is the specimen's, so it must not set that of the part being designed."""
    about_specimens = not {"specimen", "nominal"}.isdisjoint(words_of(item.label))
    return item.name in _DIMENSIONS and set(words) == {item.name} and not about_specimens
