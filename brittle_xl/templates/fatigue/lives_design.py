"""The design life on the sheet of lives at one stress, and the checks that it rests on."""

from brittle_xl.templates.sheet import (
    Book,
    Table,
    bound,
    estimate,
    grouped_rows,
    live,
)
from brittle_xl.templates.sheet.book import NO_VALUE
from brittle_xl.templates.sheet.clock_times import warn_of_clock_times
from brittle_xl.templates.sheet.wording import sureness

DATA = "used_lives", "used_outcomes"
ROWS = grouped_rows.ARGUMENTS
LIVES = ("1% life", "10% life", "50% life")


def design(book: Book) -> None:
    """The design life by the chosen distribution, or by the Weibull with a known modulus."""
    book.let("two_sided", "2*confidence-1")
    known = book.let("modulus_known", "ISNUMBER(known_modulus)")
    book.let("design_distribution", f'IF({known},"weibull",distribution)')
    book.let(
        "model_words",
        f'IF({known},{live("Weibull, modulus {known_modulus:4}")},distribution&" distribution")',
    )
    fitted, stated = (
        ("confidence", "used_outcomes", "distribution", *ROWS),
        with_known_modulus("confidence", "used_outcomes", ""),
    )
    free, wanted = f"NOT({known})", ("used_lives", "design_probability")
    book.call("fit", "FIT_LIVES", *DATA, "distribution", "two_sided", *ROWS, label='"Specimens"', when=free)
    book.call(
        "fitted_life", "FIT_ALLOWABLE", *wanted, *fitted, label="the design life", notes=True, when=free
    )
    book.call(
        "known_fit", "WEIBULL_MLE", *with_known_modulus(*DATA, "two_sided"), essential=False, when=known
    )
    book.let("life_probabilities", "{1;0;0}*design_probability+{0;0.01;0.1}", 3)
    book.call(
        "known_lives",
        "WEIBULL_ALLOWABLE",
        "used_lives",
        "life_probabilities",
        *stated,
        rows=3,
        label="the design life",
        when=known,
    )
    book.let("design_life", f"IF({known},INDEX(known_lives,1),fitted_life)")
    book.let(
        "design_life_notes",
        f'IF({known},"Assumes that the modulus is exactly the one given.",fitted_life_notes)',
    )
    median = f"{estimate('known_fit', 'characteristic strength')}*LN(2)^(1/known_modulus)"
    book.let("median_life", or_dash(f"IF({known},{median},{estimate('fit', '50% life')})"))

    served, at_life = "ISNUMBER(service_life)", ("used_lives", "service_life")
    book.call(
        "fitted_risk",
        "FIT_PROBABILITY_BOUND",
        *at_life,
        *fitted,
        label="the service life",
        when=f"AND({served},{free})",
    )
    book.call(
        "known_risk",
        "WEIBULL_PROBABILITY_BOUND",
        *at_life,
        *stated,
        label="the service life",
        when=f"AND({served},{known})",
    )
    book.let("service_probability", f"IF({known},known_risk,fitted_risk)")

    risk = live(" At most {service_probability:%} fail by {service_life:4} {life_unit}.")
    book.let("service_words", f'IF(ISNUMBER(service_probability),{risk},"")')
    book.let(
        "median_words",
        f'IF(ISNUMBER(median_life),{live(" The median life is {median_life:4} {life_unit}.")},"")',
    )
    sureness(book)
    book.answer(
        "{sureness}, at most {design_probability:%} of such specimens fail by"
        " {design_life:4} {life_unit} ({model_words}).{service_words}{median_words}"
    )
    book.headline("Design life ({design_probability:%} fail), lower bound", "design_life", "life_unit")
    for row, label in enumerate(LIVES[:2], 2):
        lower = f"IF({known},INDEX(known_lives,{row}),{bound('fit', label, 'lower')})"
        book.headline(f"{label}, lower bound", or_dash(lower), "life_unit")
    book.headline("Median life", "median_life", "life_unit")
    book.headline("Fit check (Anderson-Darling, 5%)", or_dash(estimate("check", "verdict")))
    book.warn("design_probability>0.5", "Give the probability of failure: for 99% reliability, type 0.01.")
    book.assume("The lives follow one distribution ({model_words}), at one stress.")
    book.assume(
        "The design life is below the shortest failure.",
        "design_life<MIN(IF(used_outcomes=1,used_lives,1E+300))",
    )
    book.warn(
        f"MAX(design_life,IF({served},service_life,0))>MAX(used_lives)",
        "A life is beyond the longest test, where the fit cannot be checked: run longer tests.",
    )


def with_known_modulus(*arguments: str) -> tuple[str, ...]:
    return *arguments, *ROWS, "", "", "known_modulus"


def check_model(book: Book) -> None:
    """What contradicts one distribution at one stress."""
    book.call("check", "FIT_TEST", *DATA, "design_distribution", "", *ROWS, essential=False)
    book.withhold(
        f'{estimate("check", "verdict")}="rejected"',
        "The fit check rejects the {design_distribution} distribution: choose another, or look for two kinds"
        " of failure.",
    )
    book.withhold(
        f'ISNUMBER(FIND("contradict",{estimate("known_fit", "notes")}))',
        "The lives contradict the known modulus: clear it, so that it is estimated.",
    )
    book.withhold(
        "MAX(used_stresses,stress)>1.01*MIN(used_stresses,stress)",
        "The stresses differ: keep one stress, or use the template sn_fatigue.",
    )
    book.withhold(
        "MAX(used_ratios)-MIN(used_ratios)>0.01", "The stress ratios differ: analyse each ratio by itself."
    )
    several = book.let("several_batches", grouped_rows.varies("used_batches"))
    single = f"AND({several},NOT(counted),NOT(has_intervals))"
    book.call(
        "batch_check",
        "FIT_BATCHES",
        "used_lives",
        "used_batches",
        "used_outcomes",
        essential=False,
        when=single,
    )
    book.withhold(
        f'{estimate("batch_check", "verdict")}="differ"',
        "The batches differ: analyse each batch by itself, and design with the shortest life.",
    )
    book.withhold(
        f"AND({several},failure_total>0,NOT(ISNUMBER({estimate('batch_check', 'p-value')})))",
        "The batches could not be compared: give each specimen a row and a batch, or analyse each by itself.",
    )
    checked = f"ISNUMBER({estimate('check', 'Anderson-Darling p')})"
    book.warn(
        f"AND(NOT({checked}),NOT(modulus_known))",
        "The fit could not be checked: test until more specimens have failed.",
    )
    book.warn(
        f"AND({checked},failure_total<10)",
        "With under 10 failures, a poor fit may not be detected: test more specimens.",
    )


def check_data(book: Book, specimens: Table) -> None:
    """Slips in the entries."""
    warn_of_clock_times(book, "used_lives", "life_unit", {"hours": 3600.0, "seconds": 1.0})
    notes = f"IF(modulus_known,{estimate('known_fit', 'notes')},{estimate('fit', 'notes')})"
    book.let("fit_remarks", f'IFERROR({notes},"")')
    book.withhold(
        'ISNUMBER(FIND("count as failed",fit_remarks))',
        "Several specimens count as failed at the longest life: if they are run-outs, mark them.",
    )
    book.warn(
        'ISNUMBER(FIND("lies far from",fit_remarks))', "One life is far from the others: check its unit."
    )
    # Outliers are judged on two parameters; the lognormal is the nearest to a three-parameter Weibull.
    family = 'IF(design_distribution="weibull 3p","lognormal",design_distribution)'
    arguments = *DATA, family, "", "row_counts"
    book.call(
        "outliers",
        "FIT_OUTLIERS",
        *arguments,
        rows=specimens.rows,
        essential=False,
        when="NOT(has_intervals)",
    )
    book.let("outlier_count", 'COUNTIF(outliers,"low")+COUNTIF(outliers,"high")')
    book.warn(
        "outlier_count>0",
        "Outliers are flagged on the sheet Specimens ({outlier_count}), and kept: check their records.",
    )
    specimens.show("Outlier?", f'IF(outliers="{NO_VALUE}","",outliers)')


def or_dash(formula: str) -> str:
    return f'IFERROR({formula},"{NO_VALUE}")'
