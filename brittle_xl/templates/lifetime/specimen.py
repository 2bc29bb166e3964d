"""The specimen and the part of a lifetime sheet: stresses from loads, and effective sizes by modulus."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from brittle_xl.cells import units
from brittle_xl.cells.domains import NON_NEGATIVE, POSITIVE
from brittle_xl.core.strength import plates
from brittle_xl.functions.strength.arguments import POISSON_RANGE
from brittle_xl.templates.sheet import Book, Field, Table, scaled

NOT_STATED, EVEN = "not stated", "even stress"
BAR, RING_ON_RING, PISTON = "bend bar", "ring on ring", "piston on three balls"
STATED = f'specimen<>"{NOT_STATED}"'
SCALED = 'part_kind<>"as the specimen"'

_MODULI = (0.5, 1, 1.5, 2, 3, 4, 6, 8, 12, 16, 24, 32, 48, 64, 128, 256, 1024)
_SPANS = ("span", "inner_span")
_PLATE = ("load_diameter", "support_diameter", "plate_size", "poisson")
_RING = ("outer_diameter", "{bore}", "{width}")
_BOTH = '"independent action"'


@dataclass(frozen=True)
class _Kind:
    """The arguments of STRESS_``function`` after the load, and of EFFECTIVE_``function`` after the flaws.

    Both start with ``shape``; ``stress`` and ``size`` follow. In tension, the size takes no modulus.
    """

    function: str
    shape: Sequence[str]
    stress: Sequence[str] = ()
    size: Sequence[str] = ()

    def uses(self, dimension: str) -> bool:
        return f"{{{dimension}}}" in self.shape or (dimension == "thickness" and "{bore}" in self.shape)


_KINDS = {
    BAR: _Kind("BAR", ("{width}", "{thickness}", *_SPANS)),
    RING_ON_RING: _Kind("RING_ON_RING", ("{thickness}", *_PLATE, "shape"), ("stiffness",), (_BOTH,)),
    PISTON: _Kind("PISTON", ("{thickness}", *_PLATE), (), (_BOTH,)),
    "bend rod": _Kind("TUBE", ("{thickness}", "0", *_SPANS)),
    "tension bar": _Kind("TENSION_BAR", ("{width}", "{thickness}"), (), ("gauge_length",)),
    "tension rod": _Kind("TENSION_ROD", ("{thickness}", "0"), (), ("gauge_length",)),
    "C-ring": _Kind("C_RING", _RING),
    "O-ring": _Kind("O_RING", _RING),
}
_LENGTHS = {
    "span": ("Bend: outer span", ""),
    "inner_span": ("Bend: inner span", "0 in three-point bending."),
    "load_diameter": ("Plate: load ring or piston", "Its diameter."),
    "support_diameter": ("Plate: support circle", "Its diameter."),
    "plate_size": ("Plate: diameter or side", "Of a disc, or of a square."),
    "gauge_length": ("Tension: gauge length", ""),
    "outer_diameter": ("C- or O-ring: outer diameter", ""),
}
_PARTS: Mapping[str, Mapping[str, str]] = {
    "entered size": {"part_size": "Evenly stressed area or volume"},
    "bent bar": {
        "part_width": "Bent bar: width",
        "part_depth": "Bent bar: depth",
        "part_span": "Bent bar: outer span",
        "part_inner_span": "Bent bar: inner span",
    },
}
_DIMENSIONS = {"thickness": "thicknesses", "width": "widths"}
_LOADS = ("force", "breaking load", "fracture load", "failure load", "peak load", "max load", "applied load")


def label_fields(prefix: str = "") -> list[Field]:
    """The optional columns that the checks compare."""
    return [
        Field(f"{prefix}batches", "Batch", "text", help="optional."),
        Field(f"{prefix}origins", "Origin", "text", help="optional: the kind of flaw that broke it."),
    ]


def require_one(book: Book, table: Table, names: Sequence[str], wanted: str, when: str = "1") -> None:
    """Each row in use must have a number in one of these fields."""
    lacking = "*".join([f'(used_{table.name}_rejection="used")', f"({when})"])
    lacking += "".join(f"*(1-ISNUMBER(used_{name}))" for name in names)
    book.check(
        f"SUMPRODUCT({lacking})>0",
        f'"{table.title}": row {{MATCH(1,{lacking},0)}} needs {wanted}; fill it in, or reject the row.',
    )


@dataclass(frozen=True)
class Rig:
    """The kinds of specimen that a sheet offers, and the names of its unit of length and choice of flaws."""

    kinds: Sequence[str] = (NOT_STATED, EVEN, *_KINDS)
    length: str = "length_unit"
    flaws: str = "flaws"

    @property
    def _shaped(self) -> dict[str, _Kind]:
        return {name: _KINDS[name] for name in self.kinds if name in _KINDS}

    def _needs(self, setting: str) -> str:
        """Whether the kind of specimen chosen uses a setting or a dimension."""
        names = [
            n
            for n, kind in self._shaped.items()
            if setting in (*kind.shape, *kind.size) or kind.uses(setting)
        ]
        return f"OR({','.join(f'specimen={chr(34)}{name}{chr(34)}' for name in names)})" if names else ""

    def settings(self, book: Book, poisson: bool = True) -> None:
        """The specimen and its fixture. Without ``poisson``, the sheet asks for that ratio itself."""
        book.section("Specimen and fixture")
        book.choice(
            "specimen", "Specimen", self.kinds, help="Below, fill in only the lines that this kind needs."
        )
        book.unit("load_unit", "Unit of load", units.FORCE)
        book.unit(self.length, "Unit of length", units.LENGTH)
        help = "Used where a row has none. For a bar it is the depth, and for a rod the diameter."
        for name in _DIMENSIONS:
            book.number(f"nominal_{name}", f"Nominal {name}", unit=self.length, help=help, optional=True)
            help = ""
        for name, (label, help) in _LENGTHS.items():
            if self._needs(name):
                domain = NON_NEGATIVE if name == "inner_span" else POSITIVE
                book.number(name, label, None, domain, unit=self.length, help=help, optional=True)
        book.choice("shape", "Plate: shape", plates.SHAPES)
        if poisson:
            book.number("poisson", "Plate: Poisson's ratio", None, POISSON_RANGE, optional=True)
        help = "Optional. It is used to check that the deflection is small."
        book.number("youngs_modulus", "Young's modulus", unit="stress_unit", help=help, optional=True)
        for name in (*_LENGTHS, "poisson") if poisson else _LENGTHS:
            if needed := self._needs(name):
                label = book.settings[name].label
                book.prompt(f"AND({needed},ISBLANK({name}))", f'Fill in "{label}" on the sheet Details.')
        book.check(f'AND(specimen="{PISTON}",shape="square")', "the shape: a piston needs a disc.")
        book.let("to_stress", f"load_unit_si/{self.length}_si^2/stress_unit_si")
        book.let("stiffness", "youngs_modulus/to_stress", when="ISNUMBER(youngs_modulus)")

    def fields(self, stress: Field, prefix: str = "") -> list[Field]:
        """The columns that stand for the field ``stress``, which must name its ``one_of``."""
        word = prefix.replace("_", " ")
        return [
            Field(
                f"{prefix}loads",
                f"{word}load".capitalize(),
                "optional number",
                unit="load_unit",
                aliases=[f"{word}{alias}" for alias in _LOADS] + (["load", *_LOADS] if prefix else []),
                one_of=stress.one_of,
                help=f"the total force, in place of the {stress.heading.lower()}.",
            ),
            Field(
                f"{prefix}thicknesses",
                "Thickness",
                "optional number",
                unit=self.length,
                aliases=("depth", "height", "h"),
            ),
            Field(f"{prefix}widths", "Width", "optional number", unit=self.length, aliases=("b", "breadth")),
        ]

    def stresses(self, book: Book, table: Table, name: str, typed: str, prefix: str = "") -> None:
        """Name each row's stress: that in the field ``typed``, or else the one that its load gives."""
        rows, active = table.rows, table.when or "TRUE"
        require_one(book, table, (typed, f"{prefix}loads"), "a stress or a load", f"1*({active})")
        by_load = f"ISNUMBER(used_{prefix}loads)*(1-ISNUMBER(used_{typed}))"
        wanted = f"AND({active},SUMPRODUCT({by_load})>0)"
        book.prompt(
            f'AND({wanted},OR(specimen="{NOT_STATED}",specimen="{EVEN}"))',
            'Fill in "Specimen" on the sheet Details: loads need the kind of specimen.',
        )
        loaded = book.let(f"{prefix}has_loads", wanted)
        loads = book.let(f"{prefix}bare_loads", f'IF({by_load},used_{prefix}loads,"")', rows)
        each = {}
        for single, plural in _DIMENSIONS.items():
            column = f"used_{prefix}{plural}"
            lacking = f"SUMPRODUCT({by_load}*(1-ISNUMBER({column})))>0"
            book.prompt(
                f"AND({active},{self._needs(single)},ISBLANK(nominal_{single}),{lacking})",
                f'Fill in "Nominal {single}" on the sheet Details, or measure it on every specimen.',
            )
            merged = f'IF(ISNUMBER({loads}),IF(ISNUMBER({column}),{column},nominal_{single}),"")'
            each[single] = book.let(f"{prefix}each_{single}", merged, rows, when=loaded)
        thickness = each["thickness"]
        if self._needs("outer_diameter"):
            bore = f'IF(ISNUMBER({thickness}),outer_diameter-2*{thickness},"")'
            each["bore"] = book.let(f"{prefix}each_bore", bore, rows, when=loaded)
        calls = {
            kind_name: (
                f"STRESS_{kind.function}",
                loads,
                *(a.format(**each) for a in (*kind.shape, *kind.stress)),
            )
            for kind_name, kind in self._shaped.items()
        }
        raw = _chosen(book, f"{prefix}raw_stresses", calls, rows, f'the loads on "{table.title}"', loaded)
        book.let(name, f"IF(ISNUMBER(used_{typed}),used_{typed},{scaled(raw, 'to_stress')})", rows)
        book.warn(f'AND({loaded},LEFT({raw}_notes,2)<>"OK")', f"{table.title}: {{{raw}_notes}}.")
        book.withhold(
            f"IF({loaded},OR(MEDIAN({name})*stress_unit_si>1E+10,MEDIAN({name})*stress_unit_si<1E+6),FALSE)",
            f'The loads on "{table.title}" give stresses that are not plausible: check the units.',
        )
        table.show("Stress used", name, "stress_unit")

    def mean_dimensions(self, book: Book, prefixes: Sequence[str]) -> None:
        """Name ``mean_thickness`` and ``mean_width``, over the tables whose fields have these prefixes."""
        for single, plural in _DIMENSIONS.items():
            columns, needed = ",".join(f"used_{prefix}{plural}" for prefix in prefixes), self._needs(single)
            book.prompt(
                f"AND({needed},ISBLANK(nominal_{single}),COUNT({columns})=0)",
                f'Fill in "Nominal {single}" on the sheet Details, or measure it on every specimen.',
            )
            book.let(
                f"mean_{single}", f"IF(COUNT({columns})>0,AVERAGE({columns}),nominal_{single})", when=needed
            )
            book.warn(
                f"MAX({columns},nominal_{single})>1.25*MIN({columns},nominal_{single})",
                f"The {single} varies by over 25%, but the fit takes the specimens as alike: check it.",
            )

    def specimen_sizes(self, book: Book, name: str, moduli: str, rows: int, when: str = "TRUE") -> str:
        """Name the specimen's effective size at these moduli.

        One that is not stated has the shape of three-point bending, which gives the lowest usual B_w.
        """
        means = {
            "thickness": "mean_thickness",
            "width": "mean_width",
            "bore": "outer_diameter-2*mean_thickness",
        }
        calls = {
            kind_name: (
                f"EFFECTIVE_{kind.function}",
                *([] if "gauge_length" in kind.size else [moduli]),
                self.flaws,
                *(argument.format(**means) for argument in (*kind.shape, *kind.size)),
            )
            for kind_name, kind in self._shaped.items()
        }
        computed = _chosen(book, f"{name}_computed", calls, rows, "the specimen's size", when, notes=False)
        shapeless = f'IF(specimen="{EVEN}",1+0*{moduli},IF({STATED},{computed},1/({moduli}+1)^2))'
        return book.let(name, shapeless, rows, when=when)

    def part_settings(self, book: Book) -> None:
        book.section("Your part")
        help = "The sheet computes the size effect from this, and multiplies it by the size ratio."
        book.choice("part_kind", "The part is", ("as the specimen", *_PARTS), help=help)
        help = "Slow crack growth mostly starts at the surface."
        book.choice(self.flaws, "Flaws that govern", ("surface", "volume"), help=help)
        area = f'{{{self.length}}}{{IF({self.flaws}="volume","³","²")}}'
        for kind, labels in _PARTS.items():
            for name, label in labels.items():
                domain = NON_NEGATIVE if name == "part_inner_span" else POSITIVE
                unit, help = (
                    (area, "Double it if the stress is biaxial.")
                    if name == "part_size"
                    else (self.length, "")
                )
                book.number(name, label, None, domain, unit=unit, help=help, optional=True)
                book.prompt(
                    f'AND(part_kind="{kind}",ISBLANK({name}))', f'Fill in "{label}" on the sheet Details.'
                )
            book.withhold(
                f'AND(part_kind<>"{kind}",COUNT({",".join(labels)})>0)',
                f'The part is not set to "{kind}", so the sizes typed for that are not used: clear them, or'
                " choose it.",
            )
        book.prompt(
            f'AND({SCALED},OR(specimen="{NOT_STATED}",specimen="{EVEN}"))',
            'Fill in "Specimen" on the sheet Details: the size of a part needs that of the specimen.',
        )

    def part_sizes(
        self, book: Book, name: str, specimen: str, moduli: str, rows: int, when: str = "TRUE"
    ) -> str:
        """Name the part's effective size at these moduli, given the specimen's."""
        bent = f'AND({when},part_kind="bent bar")'
        arguments = moduli, self.flaws, *_PARTS["bent bar"]
        bar = book.call(f"{name}_bar", "EFFECTIVE_BAR", *arguments, rows=rows, label="your part", when=bent)
        sizes = f'IF(part_kind="bent bar",{bar},IF(part_kind="entered size",part_size+0*{moduli},{specimen}))'
        return book.let(name, sizes, rows, when=when)

    def size_table(self, book: Book, part: Sequence[str] = (), when: str = "TRUE") -> None:
        """Name ``size_table``, the argument sizes. ``part`` is a call in place of the part's settings."""
        rows = len(_MODULI)
        moduli = book.let("size_moduli", f"{{{';'.join(map(str, _MODULI))}}}", rows)
        own = self.specimen_sizes(book, "specimen_sizes", moduli, rows, when)
        if part:
            book.call("part_sizes", part[0], moduli, *part[1:], rows=rows, label="your part")
        else:
            self.part_sizes(book, "part_sizes", own, moduli, rows, when)
            book.assume(
                "The part has the same size and stress field as the specimen.",
                f"AND({when},NOT({SCALED}),size_ratio=1)",
            )
            book.assume("The size ratio of {size_ratio:4} is exact, whatever the modulus.", "size_ratio<>1")
        book.let(
            "size_table", f"IF({{1,0,0}}=1,{moduli},IF({{0,1,0}}=1,{own},part_sizes))", rows, 3, when=when
        )


def _chosen(
    book: Book,
    name: str,
    calls: Mapping[str, Sequence[str]],
    rows: int,
    label: str,
    when: str,
    notes: bool = True,
) -> str:
    """Name the result of the call for the kind of specimen chosen. The other calls are not made."""
    merged, remarks = '""', []
    for index, (kind, (function, *arguments)) in enumerate(calls.items(), 1):
        part, chosen = f"{name}_{index}", f'specimen="{kind}"'
        gate = book.let(f"{part}_on", f"AND({when},{chosen})")
        book.call(part, function, *arguments, rows=rows, label=label, when=gate, notes=notes)
        merged = f"IF({chosen},{part},{merged})"
        remarks.append(f"{part}_notes")
    if notes:
        book.let(f"{name}_notes", "&".join(remarks))
    return book.let(name, merged, rows)
