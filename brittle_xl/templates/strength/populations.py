"""Flaw origins and batches on a strength sheet: their columns, and the values that allow for them."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from brittle_xl.core.stats.batches import MOST_BATCHES
from brittle_xl.core.stats.origin_fits import ASSUMED
from brittle_xl.core.stats.weibull_origins import MOST_ORIGINS, UNKNOWN
from brittle_xl.functions.weibull.groups import CENSORED, ENOUGH_BATCHES
from brittle_xl.templates.sheet import Book, Field, column_of, estimate, live
from brittle_xl.templates.sheet.book import NO_VALUE
from brittle_xl.templates.sheet.formulas import quoted

ORIGINS = Field(
    "origins",
    "Origin",
    "text",
    aliases=("flaw", "flaw origin", "fracture origin", "mode"),
    help="volume, surface or edge, or a name such as pore or scratch. Blank if not known.",
)
BATCHES = Field("batches", "Batch", "text", aliases=("lot",), help="if there are several.")

_COLUMNS = (
    *("origin", "failures", "modulus", "characteristic strength"),
    *("flaws", "size ratio", "probability", "share of risk"),
)
_SHOWN = {
    "origin": "Origin",
    "flaws": "Flaws",
    "failures": "Failures",
    "modulus": "Modulus",
    "characteristic strength": "σθ ({stress_unit})",
    "size ratio": "Size ratio",
    "share of risk": "Share of risk",
}
_SHOWN_ORIGINS = 4
_METHODS = {
    "weibull": "Weibull, all pooled",
    "weak tail": "Weibull, weakest third alone",
    "distribution-free": "Distribution-free",
    "normal": "Normal",
    "lognormal": "Lognormal",
    "anova": "ANOVA, with scatter between batches",
}


@dataclass(frozen=True)
class Sample:
    """The names of four columns of equal height, blank together where there is no specimen."""

    values: str
    failed: str
    origins: str
    batches: str


def origin_column(heading: str, table: str = "origin_table") -> str:
    """A column of a table from WEIBULL_ORIGIN_RISKS, with its heading."""
    return column_of(table, _COLUMNS.index(heading) + 1)


def origin_cell(rank: int, heading: str, table: str = "origin_table") -> str:
    """A figure of the commonest origin (rank 1), or of a later one."""
    return f"INDEX({table},{rank + 1},{_COLUMNS.index(heading) + 1})"


def either(
    book: Book,
    name: str,
    calls: Mapping[str, Sequence[str]],
    first: Sequence[str] = (),
    rows: int = 1,
    label: str = "",
    notes: bool = False,
    essential: bool = True,
) -> None:
    """Name the result of the call whose key holds: a function, then its arguments after ``first``."""
    merged = remarks = '""'
    for index, (when, (function, *rest)) in enumerate(calls.items(), 1):
        part = name if len(calls) == 1 else f"{name}_{index}"
        book.call(
            part, function, *first, *rest, rows=rows, label=label, when=when, notes=notes, essential=essential
        )
        merged, remarks = f"IF({when},{part},{merged})", f"{remarks}&{part}_notes"
    if len(calls) > 1:
        book.let(name, merged, rows)
        if notes:
            book.let(f"{name}_notes", remarks)


def fit_origins(book: Book, sample: Sample) -> None:
    """Name ``origin_table``, ``has_origins``, ``mixed`` (several origins) and ``unnamed_origins``."""
    words = "+".join(f'(used_origins="{word}")' for word in CENSORED)
    book.check(
        f'IF(SUMPRODUCT(--(used_origins<>""))>0,SUMPRODUCT(({words})*(used_outcomes=1))>0)',
        '"Specimens": an origin says that the specimen did not break. Put that under Outcome.',
    )
    filled = f'SUMPRODUCT(({sample.origins}<>"")*({sample.failed}=1))'
    unknown = ",".join(quoted(word) for word in UNKNOWN if word)
    untold = f"SUMPRODUCT(({sample.origins}={{{unknown}}})*({sample.failed}=1))"
    book.let("origins_given", f"{filled}>0")
    arguments = sample.values, sample.origins, "", sample.failed, "", "", "", str(MOST_ORIGINS)
    book.call(
        "origin_table",
        "WEIBULL_ORIGIN_RISKS",
        *arguments,
        rows=MOST_ORIGINS + 1,
        when="origins_given",
        essential=False,
    )
    failures, names = origin_column("failures"), origin_column("origin")
    book.let("named_origins", f"SUM({failures})")
    book.let("unnamed_origins", f"SUM({sample.failed})-named_origins")
    book.let("has_origins", "named_origins>0")
    book.let("mixed", f"COUNT({failures})>1")
    book.let("rarest_origin", f"INDEX({names},COUNT({failures})+1)", when="mixed")
    book.withhold(
        f"IF(AND(origins_given,NOT(has_origins)),{filled}>{untold})",
        f"The origins cannot be fitted: name from 1 to {MOST_ORIGINS} kinds of flaw, or clear the column.",
    )
    book.warn(
        f"AND(mixed,MIN({failures})<3)",
        'The origin "{rarest_origin}" has under 3 failures, so its modulus is assumed: check its'
        " spelling, or test"
        " more.",
    )
    book.warn(
        "AND(has_origins,unnamed_origins>named_origins)",
        "Most failures have no origin: find the origins of the weakest specimens first.",
    )
    book.assume(
        "Failures of unknown origin ({unnamed_origins}) came from the named origins, and are shared"
        " among them by likelihood.",
        "AND(has_origins,unnamed_origins>0)",
    )
    book.assume(
        f"An origin with under 3 failures has a modulus of {ASSUMED}.",
        f"AND(mixed,MIN({failures})<3)",
    )


def compare_batches(book: Book, sample: Sample) -> None:
    """Name ``batch_test`` and ``batches_differ``."""
    filled = 'SUMPRODUCT(--(used_batches<>""))'
    book.check(
        f"AND({filled}>0,{filled}<specimens_count)",
        '"Specimens": some rows have no batch. Fill in every row, or clear the column.',
    )
    arguments = sample.values, sample.batches, sample.failed
    book.call("batch_test", "FIT_BATCHES", *arguments, when=f"{filled}>0", essential=False)
    book.let("batch_count", f"IFERROR(N({estimate('batch_test', 'batches')}),0)")
    book.let("batches_differ", f'IFERROR({estimate("batch_test", "verdict")}="differ",FALSE)')
    book.let(
        "batch_words", 'IF(batches_differ," The batches differ, so the scatter between them is included.","")'
    )
    book.warn(
        f"AND(batches_differ,batch_count<{ENOUGH_BATCHES})",
        f"The batches differ, and so few of them give very low allowables: test at least {ENOUGH_BATCHES}"
        " batches.",
    )
    book.withhold(
        f'ISNUMBER(FIND("at most",{estimate("batch_test", "notes")}))',
        f"There are over {MOST_BATCHES} batches, too many to compare: join them, or clear the column.",
    )
    levene = estimate("batch_test", "Levene p")
    book.warn(
        f"IF(batches_differ,IF(ISNUMBER({levene}),{levene}<=0.05))",
        "The scatter differs from batch to batch: look at each batch alone too.",
    )
    book.assume(
        "Future batches vary as these {batch_count} do. Basis values are by ANOVA if all specimens"
        " failed; other values take a Weibull distribution in each batch, with lognormal scatter between"
        " batches.",
        "batches_differ",
    )
    pooled = "AND(batch_count>0,NOT(batches_differ))"
    book.assume("The batches are pooled, as the test shows no difference.", pooled)
    book.assume(
        "Future batches are no weaker than these. With only {batch_count} batches, the test often misses a"
        " difference.",
        f"AND({pooled},batch_count<{ENOUGH_BATCHES})",
    )
    book.assume(
        "The parts come from material like these specimens: no batches were compared.", "batch_count=0"
    )


def state_model(book: Book) -> None:
    """The assumptions and the caution that follow from ``summed``: whether the origins' risks are added."""
    book.withhold(
        "AND(summed,batches_differ)",
        "Both the origins and the batches differ, and no model here has both: analyse each batch alone.",
    )
    book.assume("The strengths follow a two-parameter Weibull distribution.", "NOT(summed)")
    book.assume("Each origin has its own two-parameter Weibull distribution, and their risks add.", "summed")
    book.assume("The part has no kind of flaw that these specimens did not show.")


def basis_values(book: Book, sample: Sample, form: Sequence[str] = ()) -> None:
    """Name ``basis``, ``b_basis`` and ``a_basis``. Few batches that differ may leave a dash."""
    grouped, first = "OR(summed,batches_differ)", (sample.values, "{0.1;0.01}", "confidence")
    calls = {
        f"NOT({grouped})": ("WEIBULL_ALLOWABLE", sample.failed, "", *form),
        grouped: ("FIT_BASIS", "", sample.batches, sample.failed, sample.origins),
    }
    either(book, "basis", calls, first, 2, essential=False)
    book.let("b_basis", "INDEX(basis,1)")
    book.let("a_basis", "INDEX(basis,2)")
    book.warn("COUNT(basis)<2", "The data give no A-basis above 0: test more batches and specimens.")


def other_methods(book: Book, sample: Sample, size_ratio: str) -> None:
    """Name ``tail_allowable`` and ``distribution_free_allowable``, and headline them.

    The weak tail stands in for origins that are not known, so it is left out when their risks are summed.
    """
    book.let("compared_methods", "{" + ";".join(f'"{method}"' for method in _METHODS) + "}", len(_METHODS))
    book.let("compared_probabilities", "IF({0,0,1},design_probability,{0.1,0.01,0})", 1, 3)
    book.let("compared_ratios", f"IF({{0,0,1}},{size_ratio},1)", 1, 3)
    arguments = "compared_probabilities", "confidence", "compared_methods", sample.batches, sample.failed
    book.call(
        "comparison",
        "FIT_BASIS",
        sample.values,
        *arguments,
        "",
        "compared_ratios",
        rows=len(_METHODS),
        columns=3,
        essential=False,
    )
    book.let("tail_allowable", f'IF(summed,"{NO_VALUE}",INDEX(comparison,2,3))')
    book.let("distribution_free_allowable", "INDEX(comparison,3,3)")
    book.headline("Allowable from the weak tail alone", "tail_allowable", "stress_unit")
    book.headline("Allowable, distribution-free", "distribution_free_allowable", "stress_unit")


def show_sample(book: Book, sample: Sample, counted: bool = False) -> None:
    """The mean and standard deviation. They leave out censored specimens, whose strengths are not known."""
    failures = f'IF({sample.failed}=1,{sample.values},"")'
    mean, sd = f"AVERAGE({failures})", f"STDEV({failures})"
    specimens, broken = f"COUNT({sample.values})", f"SUM({sample.failed})"
    if counted:  # rows may be totals, and a failure in an interval has no value to average
        specimens, broken = "specimen_total", "failure_total"
        total = f"SUM(IF({sample.failed}=1,row_counts*{sample.values},0))"
        squares = f"SUM(IF({sample.failed}=1,row_counts*({sample.values}-sample_mean)^2,0))"
        mean = f"IF(has_intervals,NA(),IF(counted,{total}/{broken},{mean}))"
        sd = f"IF(has_intervals,NA(),IF(counted,SQRT({squares}/({broken}-1)),{sd}))"
    book.let("sample_mean", f'IFERROR({mean},"{NO_VALUE}")')
    book.let("sample_sd", f'IFERROR({sd},"{NO_VALUE}")')
    book.let("censored_count", f"{specimens}-{broken}")
    book.let("sample_words", 'IF(censored_count>0," of the failures alone","")')
    book.paragraph("", "TRIM(gap_words)")
    book.results(
        "The sample",
        [
            ("Mean strength{sample_words}", "sample_mean", "stress_unit"),
            ("Standard deviation{sample_words}", "sample_sd", "stress_unit"),
            ("Coefficient of variation", f'IFERROR(100*sample_sd/sample_mean,"{NO_VALUE}")', "%"),
            ("Failures", broken, ""),
            ("Censored specimens", "censored_count", ""),
        ],
    )


def origin_panel(book: Book, title: str, cell: Callable[[int, str], str]) -> None:
    """The commonest origins. ``cell`` gives the formula for a rank and a heading of WEIBULL_ORIGIN_RISKS."""
    rows = [[f"={cell(rank, heading)}" for heading in _SHOWN] for rank in range(1, _SHOWN_ORIGINS + 1)]
    book.panel(title, tuple(_SHOWN.values()), rows)


def _shown_cell(rank: int, heading: str) -> str:
    pooled = origin_cell(rank, heading) if heading in _COLUMNS[:5] else '""'
    summed = origin_cell(rank, heading, "origin_risks")
    return f'IF(ISNUMBER({origin_cell(rank, "failures")}),IF(by_origin,{summed},{pooled}),"")'


def show_groups(book: Book) -> None:
    """The origins from ``origin_risks``, the batch test, and the other methods' values."""
    title = "Commonest origins, each with the others censored; shares are at the allowable"
    origin_panel(book, title, _shown_cell)
    book.results(
        "Batches",
        [
            (label, f'IFERROR({estimate("batch_test", row)},"{NO_VALUE}")', unit)
            for label, row, unit in (
                ("Test for a difference, at 2.5%", "verdict", ""),
                ("p-value", "p-value", ""),
                ("Standard deviation within batches", "sd within batches", "stress_unit"),
                ("Standard deviation between batches", "sd between batches", "stress_unit"),
            )
        ],
    )
    book.panel(
        "Other methods at {confidence:%} confidence, for comparison ({stress_unit})",
        ("", "B-basis", "A-basis", "The part"),
        [
            [label, *(f"=INDEX(comparison,{row},{column})" for column in (1, 2, 3))]
            for row, label in enumerate(_METHODS.values(), 1)
        ],
    )
    exact = "These take one fixed size ratio for the part, so they can differ from the allowable."
    book.paragraph("Note", f'IF(INDEX(compared_ratios,1,3)<>1,"{exact}","")', lines=1)


def origin_risks(book: Book, sample: Sample, sizes: Sequence[str]) -> None:
    """Name ``origin_risks``, the origins in the part at ``allowable``, and the ratio of the one that governs.

    ``sizes`` are the size ratios, their kinds and their moduli. They are used while ``by_origin`` holds.
    """
    arguments = sample.values, sample.origins, "allowable", sample.failed, *sizes, str(MOST_ORIGINS)
    book.call(
        "origin_risks",
        "WEIBULL_ORIGIN_RISKS",
        *arguments,
        rows=MOST_ORIGINS + 1,
        when="by_origin",
        essential=False,
    )
    shares = origin_column("share of risk", "origin_risks")
    ratio = f"INDEX({origin_column('size ratio', 'origin_risks')},MATCH(MAX({shares}),{shares},0))"
    book.refuse(
        f"AND(by_origin,COUNT({shares})=0)", "the origins: their risks are missing. Recalculate the workbook."
    )
    _explain_gap(book)
    book.let("governing_ratio", f'IF(by_origin,IFERROR({ratio},"{NO_VALUE}"),size_ratio)')
    book.assume(
        "An origin whose name does not tell its kind of flaw takes the largest size ratio. To choose,"
        " add (volume), (surface) or (edge) to its name.",
        f'AND(by_origin,COUNTIF({origin_column("flaws")},"not known")>0)',
    )


def _explain_gap(book: Book) -> None:
    """Name ``gap_words``: why the allowable is far below its best estimate, if an origin is the reason.

    That origin is the one whose modulus could be lowest, which is about m/(1 + 2/sqrt(failures)).
    """
    name, failures, modulus, ratio, chance = (
        origin_column(heading, "origin_risks")
        for heading in ("origin", "failures", "modulus", "size ratio", "probability")
    )
    lowest = f'IF(ISNUMBER({ratio}),IF({ratio}>0,{modulus}/(1+2/SQRT({failures})),""),"")'
    book.let("lowest_moduli", f'IFERROR({lowest},"")', MOST_ORIGINS + 1, when="summed")
    row = "MATCH(MIN(lowest_moduli),lowest_moduli,0)"
    book.let("doubtful_origin", f'IFERROR(INDEX({name},{row}),"")', when="summed")
    book.let("doubtful_failures", f'IFERROR(INDEX({failures},{row}),"")', when="summed")
    words = live(
        ' The allowable is far below its best estimate, because the origin "{doubtful_origin}" has too few'
        " failures ({doubtful_failures}) to fix its modulus. Test more specimens that break from it; larger"
        " ones do so more often."
    )
    far = f'AND(doubtful_origin<>"",SUM({chance})<design_probability/100)'
    book.let("gap_words", f'IFERROR(IF({far},{words},""),"")')
