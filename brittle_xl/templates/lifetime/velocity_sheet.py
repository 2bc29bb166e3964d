"""What the crack velocity and proof test templates share.

The calls work in the sheet's unit of stress, in metres and in seconds.
"""

from collections.abc import Sequence

from brittle_xl.cells import units
from brittle_xl.cells.domains import Domain
from brittle_xl.core.lifetime import velocity
from brittle_xl.functions.lifetime.arguments import GEOMETRY
from brittle_xl.functions.lifetime.velocity_data import BELOW_LEAST_K, BOUNDS, FLAW_SIZES
from brittle_xl.templates.lifetime.design_check import HAS_SERVICE, dashed, heed, rival_law
from brittle_xl.templates.lifetime.scg_sheet import B_UNIT
from brittle_xl.templates.sheet import Book, Field, Table, Trace, bound, column_of, estimate, live, scaled

MATERIAL = "stress_intensities", "speeds", "used_points_id", "toughnesses"
OPTIONS = "g_factor", "geometry", "method", "bounds"
TWO_SIDED = "2*confidence-1"
GREY = 7
SERVICE_POINT = Trace(
    "Service", "design_stress", f'IF({HAS_SERVICE},service_life*life_factor,"")', style="star", colour=2
)
DIAGRAM_AXES = ("Stress ({stress_unit})", "log"), ("Life ({life_words})", "log")

_TYPED = "used_intensities", "used_velocities", "used_points_id"
_CURVE_ROWS = 26
_EDGE = 13
_USUAL_FLAW, _LARGEST_FLAW = 5e-7, 0.05
"""In metres. Only fibres and etched glass have smaller flaws than the first."""


def unit_settings(book: Book) -> None:
    book.unit("intensity_unit", "Unit of K and toughness", units.STRESS_INTENSITY)
    book.unit("velocity_unit", "Unit of crack velocity", units.VELOCITY)


def settings(book: Book) -> None:
    help = (
        "In K = Y × stress × √size. About 1.3 for a half-penny surface crack; √π = 1.77 for a through crack."
    )
    book.section("Velocity data")
    book.argument(GEOMETRY, "Crack geometry factor Y", help=help)
    book.choice(
        "method",
        "Fit of the velocities",
        velocity.METHODS,
        help="With auto, an analysis of variance chooses.",
    )
    book.choice(
        "bounds",
        "Confidence limits",
        BOUNDS.choices,
        help="Design with fieller. nbsir reproduces old analyses.",
    )


def load_inputs(book: Book) -> None:
    book.section("Load in service")
    waveforms = "static", "sine", "square", "triangle", "half sine"
    book.choice("waveform", "Load in service", waveforms, help="Cycling is taken to do no damage of its own.")
    ratio = Domain(high=1, with_high=True)
    book.number(
        "stress_ratio",
        "Stress ratio in service",
        0.0,
        ratio,
        help="Minimum over maximum stress, for a sine, square or triangular wave.",
    )


def tables(book: Book, needed: str = "") -> tuple[Table, Table]:
    """The sheets Velocities and Toughness. Both must be filled if ``needed`` holds; without it, the first."""
    points = book.table(
        "points",
        "Velocities",
        [
            Field("intensities", "K", unit="intensity_unit", aliases=("stress intensity", "ki", "k1")),
            Field("velocities", "Velocity", unit="velocity_unit", aliases=("crack velocity", "v", "da/dt")),
        ],
        fewest=f"3*({needed})" if needed else 3,
        help="Repeat a specimen's name on each of its points."
        " Reject the points that are not on the slow, straight part.",
        when=needed,
    )
    toughness = book.table(
        "toughness_tests",
        "Toughness",
        [
            Field(
                "toughness", "Toughness", unit="intensity_unit", aliases=("kic", "k1c", "fracture toughness")
            )
        ],
        fewest=f"1*({needed})" if needed else 0,
        help="KIc of each specimen, measured without slow crack growth.",
        when=needed,
    )
    return points, toughness


def call_fit(book: Book, points: Table, toughness: Table, when: str = "") -> None:
    """Name ``fit``, in the units of the calls, and ``typed_fit``, in those of the data."""
    book.let("intensity_scale", "intensity_unit_si/stress_unit_si")
    book.let("stress_intensities", scaled("used_intensities", "intensity_scale"), points.rows)
    book.let("speeds", scaled("used_velocities", "velocity_unit_si"), points.rows)
    book.let("toughnesses", scaled("used_toughness", "intensity_scale"), toughness.rows)
    options = TWO_SIDED, *OPTIONS[1:]
    book.call("typed_fit", "SCG_VELOCITY", *_TYPED, "used_toughness", *options, essential=False, when=when)
    book.call("fit", "SCG_VELOCITY", *MATERIAL, *options, essential=False, when=when)
    active = when or "TRUE"
    book.let("fit_remarks", f'IFERROR({estimate("typed_fit", "notes")},"")')
    book.refuse(
        f"AND({active},NOT(ISNUMBER({estimate('typed_fit', 'N')})))", "the velocities: {fit_remarks}."
    )
    heed(book, "typed_fit", active)
    book.warn(
        f'AND({active},bounds="nbsir")', "The nbsir limits understate the uncertainty: design with fieller."
    )
    book.assume("The part's flaws grow like the large cracks of the tests, with Y = {geometry:3}.", active)
    book.assume("The environment and temperature in service are those of the velocity tests.", active)


def call_g_factor(book: Book, when: str = "") -> None:
    book.assume("Cycling does no damage of its own.", 'waveform<>"static"')
    book.call(
        "g_factor",
        "SCG_G_FACTOR",
        "exponent",
        "waveform",
        "stress_ratio",
        label="the load in service",
        when=when,
    )


def legend(book: Book, name: str, formula: str) -> str:
    """A number to three figures, as live text that is blank, and no error, on an empty sheet."""
    book.let(name, dashed(formula))
    return f"{{{book.let(f'{name}_words', dashed(live(f'{{{name}:3}}')))}}}"


def number_or_blank(cell: str) -> str:
    return f'IF(ISNUMBER({cell}),{cell},"")'


def show_life(book: Book, title: str) -> None:
    """The life table ``point``, which is for ``point_stress``, and the cautions that it calls for."""

    def figure(label: str, scale: str = "1") -> str:
        return dashed(f"{estimate('point', label)}/{scale}")

    def row(label: str, cells: Sequence[str], unit: str = "") -> list[str]:
        return [label, *(f"={cell}" for cell in cells), *[""] * (3 - len(cells)), unit]

    life, intensity = "{life_words}", "{intensity_unit}"
    limits = [dashed(f"{bound('point', 'life', side)}/life_scale") for side in ("lower", "upper")]
    book.let("exponential_life", figure("life by exponential law", "life_scale"))
    book.panel(
        f"{title}; each bound is one-sided at {{confidence:%}}",
        ("", "Estimate", "Lower", "Upper", ""),
        [
            row("Stress, with its factor", ["point_stress"], "{stress_unit}"),
            row("Life by the power law", [figure("life", "life_scale"), *limits], life),
            row("Life by the exponential law", ["exponential_life"], life),
            row(
                "Longest life without extrapolating in K",
                [figure("life at least measured K", "life_scale")],
                life,
            ),
            row("K at the start of service", [figure("initial K", "intensity_scale")], intensity),
            row("Least K measured", [figure("least measured K", "intensity_scale")], intensity),
            row("Variance of ln(life)", [figure("variance of ln life")]),
            row("   from the velocities", [figure("variance from velocity")]),
            row("   from the toughness", [figure("variance from toughness")]),
            row("   from the flaw or strengths", [figure("variance from flaw")]),
            row("Welch's degrees of freedom", [figure("degrees of freedom")]),
        ],
        (4, 1, 1, 1, 1),
    )
    notes = book.let("point_remarks", f'IFERROR({estimate("point", "notes")},"")')
    book.paragraph("Notes", notes, lines=3)
    book.assume(
        "The power law holds below the least measured K.", f'ISNUMBER(FIND("{BELOW_LEAST_K}",{notes}))'
    )
    book.assume(
        "The Weibull distribution holds for flaws worse than any tested.",
        f'ISNUMBER(FIND("below the weakest",{notes}))',
    )
    rival_law(
        book,
        "exponential_fails",
        "exponential_life*life_scale<design_life",
        "The exponential law gives a life of only {exponential_life:2} {life_words}: lower the stress, or"
        " measure slower cracks.",
    )


def check_flaw_size(book: Book, name: str, strength: str, what: str, when: str, usual: bool = True) -> None:
    """A strength in the wrong unit shows in the size of flaw that it implies, which is named in metres.

    Unless ``usual``, the stress is not a measured strength, and only an impossible size counts.
    """
    toughness = estimate("fit", "toughness")
    book.let(name, dashed(f"({toughness}/geometry/{strength})^2"), when=when)
    book.let(f"{name}_microns", dashed(f"{name}*1E+6"))
    text = (
        f"{what} and the toughness imply flaws of {{{name}_microns:2}} µm: check the units of stress and K."
    )
    possible = f"AND({name}>{FLAW_SIZES[0]:.0E},{name}<{_LARGEST_FLAW if usual else FLAW_SIZES[1]})"
    book.withhold(f"IF(ISNUMBER({name}),NOT({possible}),FALSE)", text)
    if usual:
        book.warn(f"IF(ISNUMBER({name}),AND({possible},{name}<{_USUAL_FLAW:.0E}),FALSE)", text)


def extrapolated(book: Book, name: str, stresses: str) -> Trace:
    """Where the initial K is below the least measured, over those stresses and the diagram's lives.

    These run from ``diagram_start`` to ``diagram_end``, in seconds.
    """
    steps = ";".join(f"{step / (_EDGE - 1):.4g}" for step in range(_EDGE))
    rows, lowest = _EDGE + 3, f"MIN({stresses})"
    x = book.let(f"{name}_x", dashed(f"{lowest}*(MAX({stresses})/{lowest})^{{{steps};1;0;0}}"), rows)
    limit = f"{estimate('point', 'life at least measured K')}*(point_stress/{x})^2"
    life = book.let(f"{name}_limit", dashed(f"IF({{{'1;' * _EDGE}0;0;1}}=1,{limit},diagram_end)"), rows)
    inside = f"IF({life}<diagram_start,diagram_start,IF({life}>diagram_end,diagram_end,{life}))"
    y = f'IF(ISNUMBER({life}),{inside}/life_scale,"")'
    return Trace("Region extrapolated in K", x, y, rows, "area", GREY)


def velocity_chart(book: Book, points: Table, when: str = "") -> None:
    initial = book.let("initial_k", f'IFERROR({estimate("point", "initial K")}/intensity_scale,"")')
    arguments = *_TYPED, TWO_SIDED, initial, *OPTIONS[2:]
    curve = book.call("curve", "SCG_VELOCITY_CURVE", *arguments, rows=_CURVE_ROWS, essential=False, when=when)
    k, *columns = (column_of(curve, number) for number in range(1, 6))
    looks = [
        ("Power law", "line", 1),
        ("Its {confidence:%} bounds", "band", 1),
        ("", "band", 1),
        ("Exponential law", "dotted", 2),
    ]
    traces = [
        Trace("Measured", *_TYPED[:2], points.rows),
        *(
            Trace(name, k, y, _CURVE_ROWS, style, colour)
            for (name, style, colour), y in zip(looks, columns, strict=True)
        ),
        Trace(
            "Least K measured",
            estimate("typed_fit", "least K"),
            style="left of",
            colour=GREY,
        ),
    ]
    book.chart(
        "Crack velocity against stress intensity",
        ("K ({intensity_unit})", "log"),
        ("Crack velocity ({velocity_unit})", "log"),
        traces,
    )


def show_fit(book: Book) -> None:
    def row(label: str, table: str, name: str, unit: str = "") -> list[str]:
        cells = estimate(table, name), bound(table, name, "lower"), bound(table, name, "upper")
        return [label, *(f"={dashed(cell)}" for cell in cells), unit]

    book.panel(
        "Power law, v = A K^N; each bound is one-sided at {confidence:%}",
        ("", "Estimate", "Lower", "Upper", ""),
        [
            row("N", "typed_fit", "N"),
            row("ln A, for {velocity_unit} and {intensity_unit}", "typed_fit", "ln A"),
            row("B", "fit", "B", B_UNIT),
            row("Mean toughness", "typed_fit", "toughness", "{intensity_unit}"),
            row("Standard deviation of ln K", "typed_fit", "scatter of K"),
            row("Specimens", "typed_fit", "specimens"),
            row("Degrees of freedom", "typed_fit", "degrees of freedom"),
        ],
        (4, 1, 1, 1, 1),
    )
    book.paragraph("Method", dashed(estimate("typed_fit", "method")), lines=1)


def show_alternatives(book: Book) -> None:
    """The analysis of variance, and the exponential law."""
    book.call("anova", "SCG_VELOCITY_ANOVA", *_TYPED, rows=5, essential=False)
    sources = "Between specimens", "   shifts of their lines", "   slopes of their lines", "Within specimens"
    book.panel(
        "Analysis of variance of ln K: a p-value under 0.05 says that the specimens differ",
        ("", "Sum of squares", "d.f.", "F", "p-value"),
        [
            [name, *(f"={number_or_blank(f'INDEX(anova,{row},{column})')}" for column in range(2, 6))]
            for row, name in enumerate(sources, 2)
        ],
    )
    book.call("exponential_fit", "SCG_EXPONENTIAL", *_TYPED, TWO_SIDED, "method", essential=False)
    shown = {"b": "per {intensity_unit}", "ln v1": "v in {velocity_unit}"}
    rows = "b", "ln v1", "scatter of K", "scatter of K, power law"
    book.show_fit("Exponential law, v = v1 exp(b K), for comparison", "exponential_fit", shown, rows)
