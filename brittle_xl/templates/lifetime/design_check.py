"""The design check that every lifetime template ends in: service in; allowable, margin and verdict out."""

from brittle_xl.cells import units
from brittle_xl.cells.domains import Domain
from brittle_xl.cells.units import Quantity
from brittle_xl.functions.common import BOUND_CONFIDENCE, SIZE_RATIO
from brittle_xl.functions.lifetime.arguments import LIFE_FACTOR, STRESS_FACTOR
from brittle_xl.templates.sheet import Book, estimate, live
from brittle_xl.templates.sheet.parts import Step
from brittle_xl.templates.sheet.wording import sureness

HAS_SERVICE = "ISNUMBER(service_stress)"
NO_VERDICT = "There is no verdict until the caution is settled."
CONDITIONAL = "CONDITIONAL"
_NOT_JUDGED = "no service stress"
SOUND_PROOF = (
    "A proof test loads every point as in service, by the proof ratio. No crack grows while it is unloaded"
    " (dry and fast), and no new flaw comes afterwards."
)


def dashed(formula: str) -> str:
    return f'IFERROR({formula},"–")'


def rounded_up(value: str) -> str:
    """To four figures, so that the number shown is still enough when it is typed in."""
    return f"ROUNDUP({value}*1.000001,3-INT(LOG10({value})))"


def service_inputs(
    book: Book, life_scale: str = "life_unit_si", life_units: Quantity = units.TIME, *, parts: bool = True
) -> None:
    """Ask for the service conditions, in the unit ``stress_unit``. The stress may be left blank.

    See `life_inputs`. With ``parts`` it asks for ``size_ratio`` too.
    """
    book.section("Design check")
    book.number(
        "service_stress", "Service stress", unit="stress_unit", help="The peak, if it varies.", optional=True
    )
    life_inputs(book, life_scale, life_units, parts=parts)
    if parts:
        with book.aside():
            help = "Its effective size over the specimen's, taken as exact. Or describe the part below."
            book.argument(SIZE_RATIO, "Part's size ratio", help=help)


def life_inputs(
    book: Book, life_scale: str = "life_unit_si", life_units: Quantity = units.TIME, *, parts: bool = True
) -> None:
    """Ask for the life, the confidence and the factors; with ``parts``, for ``design_probability``.

    It names ``design_stress`` and ``design_life``, with their factors applied. The latter is in the unit of
    the calls, of which ``life_scale`` make one ``life_unit``: seconds by default.
    """
    book.number("service_life", "Required life", 10, unit="life_unit")
    book.unit("life_unit", "Unit of life", life_units, "years")
    if parts:
        half, hint = Domain(0, 0.5, with_high=True), "0.001 is one part in a thousand."
        book.number("design_probability", "Probability of failure", 0.001, half, help=hint)
    with book.aside():
        book.section("Confidence and factors")
        book.argument(BOUND_CONFIDENCE, "Confidence of the allowable", help="One-sided.")
        book.argument(STRESS_FACTOR, "Factor on stress")
        book.argument(LIFE_FACTOR, "Factor on life")
    book.let("life_scale", life_scale)
    book.let("design_life", "service_life*life_factor*life_scale")
    book.let("design_stress", "service_stress*stress_factor", when=HAS_SERVICE)
    unit_words(book, "life")
    factors = live(", with factors of {stress_factor:4} on stress and {life_factor:4} on life")
    book.let("factor_words", f'IF(stress_factor*life_factor>1,{factors},"")')
    sureness(book)
    _check_life_unit(book)


def _check_life_unit(book: Book) -> None:
    """A sheet holds 1:30:00 as 0.0625, which is a whole number of seconds when it is read as days."""

    def whole(value: str) -> str:
        return f"ABS({value}-ROUND({value},0))<0.00001"

    book.withhold(
        f'AND(life_unit<>"h:mm:ss",life_unit_si<86400,{whole("service_life*86400")},'
        f"NOT({whole('service_life*1000')}))",
        "The life seems to be typed as h:mm:ss: choose that unit, or type a plain number.",
    )
    book.warn(
        f'AND(life_unit="h:mm:ss",service_life>=2,{whole("service_life*100")})',
        "The life is read as {service_life:4} days: if you typed a plain number, choose its unit.",
    )


def unit_words(book: Book, name: str) -> None:
    """Name ``NAME_words``: the time unit ``NAME_unit`` as it applies to a plain number."""
    # Not `let`, which is blank on an unfinished sheet: Calc keeps the axis titles that it finds on opening.
    book.steps.append(Step(f"{name}_words", f'IF({name}_unit="h:mm:ss","days",{name}_unit)'))
    book.stand_ins[f"{name}_words"] = f"{name}_unit"


def heed(book: Book, table: str, when: str = "TRUE") -> None:
    """Act on the rows objections and cautions of a fit table. Without them, nothing was checked."""
    for row, act in (("objections", book.withhold), ("cautions", book.warn)):
        text = book.let(f"{table}_{row}", f'IFERROR({estimate(table, row)}&"","–")', when=when)
        act(f"LEN({text})>1", f"{{{text}}}")
    book.withhold(
        f'{table}_objections="–"', "The model cannot be checked on these data: test more specimens."
    )


def verdict(
    book: Book,
    bound: str,
    claim: str = "at most {design_probability:%} of the parts fail",
    when: str = "TRUE",
    remedy: str = "lower it, or use a proof test",
    rival: tuple[str, str] = ("exponential", "exponential_fails"),
    law: str = "power",
) -> None:
    """The answer and first headlines, from a lower bound on the stress for ``design_life``.

    It names ``allowable`` (the bound over the factor on stress), ``margin`` and ``verdict``: PASS, FAIL,
    CONDITIONAL or WITHHELD. They are blank unless ``when`` holds. ``rival`` is the name of another law, and
    the condition that the design fails by it (see `rival_law`). Then a pass by the ``law`` is CONDITIONAL.
    """
    judged = f"AND({when},{HAS_SERVICE})"
    book.let("allowable", f"{bound}/stress_factor", when=when)
    book.let("margin", "allowable/service_stress-1", when=judged)
    passed = f'IF({rival[1]},"{CONDITIONAL}","PASS")'
    book.let("verdict", f'IF(withheld,"WITHHELD",IF(margin<0,"FAIL",{passed}))', when=judged)
    passes, doubted, fails = (
        live(f"The service stress of {{service_stress:4}} {{stress_unit}} {outcome}.")
        for outcome in ("passes the check", only_by(law, rival[0]), "FAILS the check")
    )
    outcome = f'IF(verdict="PASS",{passes},IF(verdict="FAIL",{fails},{doubted}))'
    words = f'IF({HAS_SERVICE},{outcome},"Give a service stress for a verdict.")'
    book.let("verdict_words", f'IF(withheld,"{NO_VERDICT}",{words})', when=when)
    book.answer(
        f"{{sureness}}, {claim} within {{service_life:4}} {{life_words}}"
        " at {allowable:4} {stress_unit}"
        f" by the {law} law{{factor_words}}. {{verdict_words}}"
    )
    book.warn(f"IF({judged},margin<0,FALSE)", f"The service stress is above the allowable: {remedy}.")
    book.headline("Allowable stress", "allowable", "stress_unit")
    book.headline("Margin on the service stress", f'IF({judged},100*margin,"")', "%", if_blank=_NOT_JUDGED)
    book.headline("Verdict", "verdict", if_blank=_NOT_JUDGED)


def only_by(law: str, rival: str) -> str:
    return f"passes by the {law} law, but not by the {rival} law"


def rival_law(book: Book, name: str, fails: str, caution: str) -> None:
    """Name the condition that the design fails by another law, which the tests cannot rule out."""
    book.let(name, f"IFERROR({fails},FALSE)")
    book.warn(f'AND(verdict="{CONDITIONAL}",{name})', caution)


def proof_to_use(
    book: Book, stress: str, when: str = HAS_SERVICE, label: str = "Proof stress to use, if proof tested"
) -> None:
    """Name ``proof_to_use``, and mark it among the headlines. There is none while the verdict is withheld."""
    book.let("proof_to_use", f'IF(AND({when},NOT(withheld)),{dashed(stress)},"–")')
    book.headline(label, "proof_to_use", "stress_unit")
    book.assume(SOUND_PROOF, "ISNUMBER(proof_to_use)")
