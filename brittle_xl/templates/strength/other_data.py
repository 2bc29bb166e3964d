"""Counts, intervals, sizes, a proof test and a known modulus on the sheet of measured strengths."""

from brittle_xl.templates.sheet import Book, Field, estimate, grouped_rows
from brittle_xl.templates.sheet.book import NO_VALUE
from brittle_xl.templates.strength.populations import Sample

FIELDS = (
    *grouped_rows.fields("stress_unit"),
    Field(
        "sizes",
        "Effective size",
        "optional number",
        aliases=("gauge length", "gage length", "effective volume", "effective area", "effective length"),
        help="a length, area or volume, if the specimens are of several sizes.",
    ),
)
FORM = (*grouped_rows.ARGUMENTS, "relative_sizes", "proof_stress", "known_modulus", "proof_tested")
"""The last arguments of WEIBULL_ALLOWABLE. WEIBULL_MLE takes the first five, and FIT_TEST four."""

SINGLY = Sample("single_strengths", "single_outcomes", "used_origins", "used_batches")
"""The specimens, for the methods that need them one by one. It is blank for data in another form."""


def settings(book: Book) -> None:
    book.section("Other forms of data")
    book.number(
        "reference_size",
        "Size that the results are for",
        help="In the unit of Effective size. If blank, the largest size tested is used.",
        optional=True,
    )
    help = "If every specimen survived this stress before its test."
    book.number("proof_stress", "Proof stress", unit="stress_unit", help=help, optional=True)
    book.choice("proof_tested", "Parts pass the same proof test", ("no", "yes"))
    help = "Only if known from earlier tests. No failure is then needed."
    book.number("known_modulus", "Known Weibull modulus", help=help, optional=True)
    book.prompt(
        "AND(specimens_count<2,ISBLANK(known_modulus))",
        'Enter the data on the sheet "Specimens" (at least 2 rows).',
    )


def declare(book: Book, sample: Sample) -> None:
    """Name the columns of `FORM` and `SINGLY`, ``other_form``, and ``size_words`` for the answer."""
    rows = book.tables[0].rows
    grouped_rows.declare(book, sample.values, sample.failed)
    unlike = "OR(MAX(used_sizes)>1.05*MIN(used_sizes),ISNUMBER(reference_size))"
    book.let("has_sizes", f"AND(COUNT(used_sizes)>0,{unlike})")
    book.let("result_size", "IF(ISNUMBER(reference_size),reference_size,MAX(used_sizes))")
    book.let("relative_sizes", 'IF(ISNUMBER(used_sizes),used_sizes/result_size,"")', rows, when="has_sizes")
    book.let("size_words", 'IF(has_sizes," of size "&result_size,"")')
    book.let("other_model", "OR(has_intervals,has_sizes,COUNT(proof_stress,known_modulus)>0)")
    book.let("other_form", "OR(counted,other_model)")
    book.let(SINGLY.values, sample.values, rows, when="NOT(other_form)")
    book.let(SINGLY.failed, sample.failed, rows, when="NOT(other_form)")
    book.check(
        "AND(ISNUMBER(reference_size),COUNT(used_sizes)=0)",
        '"Size that the results are for": give each specimen\'s size too, or clear it.',
    )
    book.withhold(
        f"AND(other_form,OR({grouped_rows.varies(sample.origins)},{grouped_rows.varies(sample.batches)}))",
        "Origins and batches are pooled with this form of data: analyse each alone, with the failures from"
        " other origins as run-outs.",
    )
    book.assume(
        "The size effect follows the Weibull law."
        " The results and the size ratio refer to a size of {result_size:4}.",
        "has_sizes",
    )
    book.assume(
        "The sizes, which differ by under 5%, count as one.", "AND(COUNT(used_sizes)>0,NOT(has_sizes))"
    )
    book.assume("The modulus is exactly {known_modulus:4}.", "ISNUMBER(known_modulus)")
    proofed = "The proof test at {proof_stress:4} {stress_unit} grew no crack. The allowables are for "
    book.assume(proofed + "parts that survive it too.", 'proof_tested="yes"')
    book.assume(proofed + "untested parts.", 'AND(ISNUMBER(proof_stress),proof_tested="no")')


def check_fit(book: Book) -> None:
    """Withhold the verdict if the notes of ``fit`` contradict the model, and repeat its other notes."""
    book.let("fit_remarks", f'IFERROR({estimate("fit", "notes")},"")')
    found = {
        "size effect is not": "The size effect does not follow the Weibull law: analyse each size by itself.",
        "contradict the known": "The data contradict the known modulus: clear it, so that it is estimated.",
    }
    for words, text in found.items():
        book.withhold(f'ISNUMBER(FIND("{words}",fit_remarks))', text)
    said = ",".join(f'ISNUMBER(FIND("{words}",fit_remarks))' for words in found)
    book.warn_of_notes(book.let("sample_notes", f'IF(OR({said},failure_total=0),"",fit_remarks)'))


def show_size_effect(book: Book, sample: Sample) -> None:
    arguments = sample.values, "relative_sizes", sample.failed, "fit_confidence", "row_counts"
    when = "AND(has_sizes,ISBLANK(proof_stress))"
    book.call("size_fit", "WEIBULL_POOLED", *arguments, when=when, essential=False)
    rows = {
        "Exponent of the size (Weibull's is 1)": "size exponent",
        "p-value": "size effect p",
        "Weibull's size effect, at 5%": "size effect",
    }
    book.results(
        "Size effect, if there are several sizes",
        [(label, f'IFERROR({estimate("size_fit", row)},"{NO_VALUE}")', "") for label, row in rows.items()],
    )
