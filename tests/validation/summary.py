"""The first screen of docs/validation.md, and the figures in README.md."""

import re

from tests.support import ROOT, gather
from tests.validation.results import all_results, chosen, held, required, span, table

FAMILIES = {
    "Weibull A- and B-basis": r"^weibull: WEIBULL_ALLOWABLE|^weak_tail: FIT_BASIS, weibull",
    "Few failures among many": r"^other_data: Fixed stop",
    "Intervals, proof-tested survivors, known modulus, several sizes": r"^other_data: WEIBULL_.* bound",
    "A part of another size": r"^strength:",
    "Several flaw origins": r"^origins:",
    "Batches that differ": r"^batches: (FIT_BASIS|Weibull)",
    "Weak tail; distribution-free": r"^weak_tail: FIT_BASIS",
    "Lognormal and three-parameter lives": r"^distributions: FIT_LIVES|^other_data: Lognormal",
    "Life from dynamic, static and cyclic tests": r"^(crack_growth|cyclic_laws): (?!.*no false)",
    "Life from crack velocities": r"^velocity: (?!.*5% test)",
    "Windows, and the life of a meshed part": r"^(window|components):",
    "Staircase": r"^metal_fatigue: STAIRCASE",
    "S-N curves and damage": r"^(metal_fatigue|fatigue_limit): (?!SN_LINEARITY)",
}
"""Of one-sided 95% bounds with a required range. A study belongs to the first family that it matches."""

CAUTIONS = {
    "the five strength sheets": r"Strength sheets: no caution",
    "`component_reliability`": r"component_reliability, no caution",
    "`fatigue_lives`": r"fatigue_lives, no caution",
    "`dynamic_fatigue`, `window`": r"^lifetime_cautions: dynamic_fatigue",
    "`static_fatigue`": r"^lifetime_cautions: static_fatigue",
    "`cyclic_fatigue`": r"^lifetime_cautions: cyclic_fatigue",
    "`crack_velocity`, `proof_test`": r"^lifetime_cautions: crack_velocity",
    "`sn_fatigue`": r"No caution on the sheet sn_fatigue",
    "`staircase`": r"No caution on the sheet staircase",
    "`goodman`": r"No caution on the sheet goodman",
}

_HIDDEN = r".* \| \d+ specimens, populations"
WEIBULL, WEAK_TAIL, FREE = (
    rf"FIT_BASIS, {method}, A-basis{_HIDDEN}" for method in ("weibull", "weak tail", "distribution-free")
)
GUARDED = rf"is safe, or has a caution{_HIDDEN}"
POWER_LAW = r"window, thickness by the power law"
WRONG_MODELS = [
    ("An unseen second flaw population", "Weibull A-basis", WEIBULL),
    ("", "The same, or the sheet gives a caution", GUARDED),
    ("", "Weak-tail A-basis", WEAK_TAIL),
    ("", "Distribution-free A-basis", FREE),
    ("An origin that a fifth of the samples do not show", "Summed risk of origins", r"\(5, 1230\)$"),
    ("2 or 3 batches differ, and the test may miss it", "B-basis", r"automatic.* [23] Weibull .* 15%"),
    ("Lognormal strengths", "Weibull A-basis", r"FIT_BASIS, weibull, A-basis .*lognormal"),
    ("Cracks grow by the exponential law", "A window's thickness by the power law", POWER_LAW),
    ("The stated scatter is a third too small", "Staircase with `known_sd`", r"a third too small"),
    ("The step is a quarter of the scatter", "Staircase", r"step too fine"),
]


def families():
    """The results in each family, and last all the others that have a required range."""
    found = {name: [] for name in (*FAMILIES, "")}
    for result in all_results():
        if result.study.accept:
            names = (
                n
                for n, pattern in FAMILIES.items()
                if result.study.stated == 0.95 and result.matches(pattern)
            )
            found[next(names, "")].append(result)
    return found


def _misses(results):
    low = sum(result.is_low for result in results)
    high = sum(bool(result.study.missed) for result in results) - low
    return ", ".join(f"{count} {side}" for count, side in ((low, "low"), (high, "high")) if count) or "none"


def _family_row(name, results):
    lows, highs = zip(*(result.study.accept for result in results), strict=True)
    first_topic = re.search(r"\w+", FAMILIES[name])[0]
    link = f"[{name}](#{first_topic.replace('_', '-')})"
    return [
        link,
        span([r.share for r in results]),
        required(min(lows), max(highs)),
        str(len(results)),
        _misses(results),
    ]


def _caution_rate(pattern):
    results = chosen(pattern)
    rate = span([1 - result.share for result in results], 0)
    return f"{rate} (**missed**)" if any(result.study.missed for result in results) else rate


def _cautions():
    return "; ".join(f"{name} {_caution_rate(pattern)}" for name, pattern in CAUTIONS.items())


def _reference_values():
    values = [value for values in gather("tests.validation", "VALUES").values() for value in values]
    recomputed = sum(value.is_recomputed for value in values)
    return f"{len(values) - recomputed} published values, and {recomputed} that separate scripts recompute"


def summary():
    """Paragraphs of Markdown."""
    grouped = families()
    others = grouped.pop("")
    yield (
        "**When the model is right:** the share of simulated test programmes in which a one-sided 95% bound"
        ' was safe. A "low" [miss](#misses) is safe too seldom; a "high" one is too cautious.'
    )
    yield table(
        ["Bound", "Held", "Required, at the widest", "Cases", "Missed"],
        [_family_row(*family) for family in grouped.items()],
    )
    yield (
        f"Another {len(others)} cases check two-sided intervals, tests of fit and cautions (missed:"
        f" {_misses(others)}). The tests also reproduce [{_reference_values()}](#published-values)."
    )
    yield (
        f"**Cautions on clean data**, from the sheets' checks run in Python (15% at most is required):"
        f" {_cautions()}. The other templates have not been measured."
    )
    yield "**When the model is wrong**, a 95% bound need not hold its confidence:"
    yield table(["Truth", "Bound", "Held"], [[*words, held(pattern, 0)] for *words, pattern in WRONG_MODELS])


def readme_figures():
    grouped = families()
    bounds = [result for name in FAMILIES for result in grouped[name]]
    low = [result for result in bounds if result.is_low]
    worst = min(bounds, key=lambda result: result.share)
    staircase = r"STAIRCASE_ALLOWABLE, 10?% failure \| "
    declined = max(result.declined for result in chosen(staircase + "15 specimens"))
    rows = [
        [
            "Weibull A- and B-basis, 5 to 30 specimens, censored too",
            held("^weibull: WEIBULL_ALLOWABLE"),
            f"Wald's bound (not offered), on the A-basis of complete samples: {held('Wald bound', 0)}",
        ],
        [
            "Allowable stress for ten years, from dynamic or static fatigue",
            held(r"^crack_growth: ALLOWABLE_(DYNAMIC|STATIC)"),
            f"Plain likelihood ratio (not offered): {held('Plain likelihood ratio', 0)}",
        ],
        [
            "The same from crack velocities and inert strengths",
            held(r"^velocity: ALLOWABLE_VELOCITY (?!.*nbsir)"),
            f"NBSIR 75-952: {held('ALLOWABLE_VELOCITY .*nbsir', 0)}; from a proof test or a measured flaw"
            f" instead, {held('(PROOF|FLAW), bounds nbsir', 0)}",
        ],
        [
            f"Staircase endurance strength. With 15 specimens, up to {declined:.0%} of tests get no bound",
            held(staircase),
            f"Mean − k sd: {held('Staircase mean - k sd', 0)}",
        ],
    ]
    yield table(["95% bound", "Ours", "The classic method"], rows)
    yield (
        f"- Of {len(bounds)} simulated cases of such bounds, {len(low)} held less often than required and"
        f" {sum(bool(result.study.missed) for result in bounds) - len(low)} more often. The lowest is"
        f' {worst.share:.0%}, for "{worst.study.bound}". {worst.study.missed}'
        " [All the misses](docs/validation.md#misses) are listed.\n"
        "- **No method is safe against a second flaw population that you have not identified.** With one,"
        f" in 30 or 100 specimens, the Weibull A-basis was safe in {held(WEIBULL, 0)} of programmes,"
        f" the weak-tail value in {held(WEAK_TAIL, 0)}, and the distribution-free value in {held(FREE, 0)}."
        " Record the fracture origins.\n"
        "- Where cracks grew by the exponential law, a window sized by the power law was safe in"
        f" {held(POWER_LAW, 0)} of programmes. The `window` sheet shows both laws."
    )


def readme():
    """README.md, with today's figures between its two markers."""
    before, _, after = re.split(
        r"(?<=<!-- figures -->)|(?=<!-- end of figures -->)", (ROOT / "README.md").read_text("utf-8")
    )
    return "\n\n".join([before, *readme_figures(), after])
