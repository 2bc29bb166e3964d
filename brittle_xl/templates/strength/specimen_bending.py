"""What the sheets for bars and tubes add: the bend fixture, and the material fitted directly."""

from collections.abc import Sequence

from brittle_xl.cells.domains import NON_NEGATIVE
from brittle_xl.templates.sheet import Book, estimate
from brittle_xl.templates.strength.specimen_sheet import DATA, LENGTH, youngs_modulus


def bend_fixture(book: Book, second_moment: str, height: str) -> None:
    """The spans, and the fixture check. ``region`` is the length whose flaws the fitted failures sample."""
    book.number("span", "Outer span", unit=LENGTH)
    book.number(
        "inner_span", "Inner span", None, NON_NEGATIVE, unit=LENGTH, help="0 for three-point bending."
    )
    youngs_modulus(book, "Optional: it gives the movement of the supports.")
    book.let("region", 'IF(OR(inner_span=0,outside_rule="count"),"span","gauge")')
    book.withhold(
        'AND(inner_span=0,outside_count>0,outside_rule<>"count")',
        'Three-point bending has no inner span, so every break counts: choose "count" on the sheet Details.',
    )

    arguments = (
        "MAX(kept_loads)",
        "span",
        "inner_span",
        "youngs_modulus/to_stress",
        second_moment,
        f"{height}/2",
    )
    book.call("fixture", "STRESS_FIXTURE", *arguments, when="ISNUMBER(youngs_modulus)", essential=False)
    book.warn_of_notes("fixture")
    with book.aside():
        book.results(
            "Fixture at the greatest load (needs Young's modulus)",
            [
                ("The supports must be free to roll", estimate("fixture", "supports must roll"), ""),
                ("Movement of both together", f"ABS({estimate('fixture', 'net movement')})", LENGTH),
            ],
        )


def direct_fit(book: Book, function: str, section: Sequence[str]) -> None:
    """The report's fit with two parameters and with three, side by side."""
    direct = 'AND(inner_span>0,flaws="volume")'
    fits = {"direct_two": '"zero"', "direct_three": '"bounded"'}
    for name, threshold in fits.items():
        book.call(
            name, function, DATA[0], *section, "inner_span", threshold, DATA[1], when=direct, essential=False
        )
    units = {
        "modulus": "",
        "scale factor": "{stress_unit} {length_unit}^(3/m)",
        "threshold": "{stress_unit}",
        "residual": "",
    }
    rows = [
        [row.capitalize(), *(f"={estimate(fit, row)}" for fit in fits), unit] for row, unit in units.items()
    ]
    title = "Material fitted directly, as in AD-A112452 (for comparison)"
    book.panel(title, ("", "Two parameters", "Three parameters", ""), rows, (2, 2, 2, 2))
    notes = estimate("direct_three", "notes")
    book.paragraph("Notes", f'IF({direct},{notes},"Only for volume flaws in four-point bending.")')
