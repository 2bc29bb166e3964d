import math

import numpy as np
import pytest
from scipy import stats

from brittle_xl import CellError, call
from brittle_xl.core.lifetime.velocity_laws import power_data
from tests.core.lifetime import velocity_reference as reference
from tests.coverage.velocity import Design
from tests.support import bounds, fit, refusal

TOUGHNESS = [0.74, 0.77, 0.75, 0.72, 0.78]
INERT = (100 * np.random.default_rng(1).weibull(8, 20)).tolist()
FLAWS = [4e-5, 5e-5, 5.5e-5]


def points(design, seed=2):
    return [column.tolist() for column in design.points_of(np.random.default_rng(seed))]


ALIKE, APART = points(Design(20, 4, 10, 0)), points(Design(20, 4, 10, 0, shift=0.05))
MATERIAL = (*ALIKE[:2], None, TOUGHNESS)


def why(name, *arguments):
    return call("BRITTLE_WHY", name, *arguments)


def test_pooled_line_matches_a_plain_regression():
    line = stats.linregress(np.log(ALIKE[1]), np.log(ALIKE[0]))
    reach = stats.t.ppf(0.95, 38) * line.stderr
    table = fit("SCG_VELOCITY", *MATERIAL)
    assert table["ln A"] == pytest.approx(-line.intercept / line.slope)
    assert table["variance of N"] == pytest.approx(line.stderr**2 / line.slope**4)
    assert table["N by v on K"] == pytest.approx(np.polyfit(np.log(ALIKE[0]), np.log(ALIKE[1]), 1)[0])
    assert bounds("SCG_VELOCITY", "N", *MATERIAL) == pytest.approx(
        1 / (line.slope + np.array([reach, -reach]))
    )
    assert call("LIFETIME_PROOF", 20, 50, table["N"], table["B"]) == pytest.approx(
        reference.Reference(*ALIKE[:2], TOUGHNESS).life(20, 50)
    )


def test_the_analysis_of_variance_chooses():
    assert "pooled line, variance between" in fit("SCG_VELOCITY", *ALIKE)["method"]
    apart = fit("SCG_VELOCITY", *APART)
    own = [row[2] for row in call("SCG_VELOCITY_LINES", *APART)[1:]]
    assert "mean of the specimens" in apart["method"]
    assert (apart["N"], apart["variance of N"]) == pytest.approx((np.mean(own), stats.sem(own) ** 2))
    assert apart["degrees of freedom"] == 3
    assert "understate" in fit("SCG_VELOCITY", *APART, TOUGHNESS, None, None, "pooled")["notes"]
    assert "understate" in fit("SCG_VELOCITY", *ALIKE, TOUGHNESS, None, None, None, "nbsir")["notes"]


def test_analysis_of_variance_matches_nested_fits_with_uneven_specimens():
    k, v, specimen = points(Design(20, 5, 6, 0, shift=0.02, uneven=True))
    k, v, specimen = [*k, 0.5], [*v, 1e-6], [*specimen, 9]
    x, y, own = np.log(v)[:, None], np.log(k), np.equal.outer(specimen, np.unique(specimen))
    designs = [np.hstack([x, x**0]), np.hstack([x, own]), np.hstack([x * own, own])]
    squares = [np.sum((y - d @ np.linalg.lstsq(d, y)[0]) ** 2) for d in designs]
    left = [y.size - np.linalg.matrix_rank(d) for d in designs]
    for row, (a, b) in zip(
        call("SCG_VELOCITY_ANOVA", k, v, specimen)[1:], [(0, 2), (0, 1), (1, 2)], strict=False
    ):
        f = (squares[a] - squares[b]) / (left[a] - left[b]) / (squares[2] / left[2])
        assert row[2:] == pytest.approx([left[a] - left[b], f, stats.f.sf(f, left[a] - left[b], left[2])])
    assert call("SCG_VELOCITY_LINES", k, v, specimen)[-1] == ["9", 1, "", ""]


def test_variance_between_balanced_specimens_is_the_scatter_of_their_lines():
    x = np.linspace(-20, -10, 6)
    y = x / 20 + np.random.default_rng(3).normal(0, 0.02, (5, 6))
    line = power_data(np.exp(y).ravel(), np.exp(np.tile(x, 5)), np.repeat(range(5), 6)).line()
    rises = np.polyfit(x, y.T, 1)[0]
    assert line.between and not line.averaged
    assert line.freedom == pytest.approx(4)
    assert np.diag(line.covariance) == pytest.approx(
        [stats.sem(rises) ** 2 * line.slope**4, stats.sem(y.mean(axis=1)) ** 2 * line.slope**2]
    )


@pytest.mark.parametrize(("name", "flaw"), [("PROOF", {"proof": 60}), ("FLAW", {"sizes": FLAWS})])
@pytest.mark.parametrize("life", [0.05, 3e8])
def test_allowable_matches_numerical_error_propagation(name, flaw, life):
    ours = call(f"ALLOWABLE_{name}", *MATERIAL, *flaw.values(), life)
    assert reference.Reference(*ALIKE[:2], TOUGHNESS, **flaw).assured_margin(ours, life) == pytest.approx(
        0, abs=1e-7
    )


@pytest.mark.parametrize("how", ["fieller", "nbsir"])
@pytest.mark.parametrize("data", [ALIKE, APART])
def test_life_stress_and_proof_stress_are_inverses(how, data):
    material, options = (*data, TOUGHNESS), (0.3, 2.0, None, how)
    proof = call("PROOF_STRESS_VELOCITY", *material, 20, 3e8, 0.95, *options)
    assert call("ALLOWABLE_PROOF", *material, proof, 3e8, 0.95, *options) == pytest.approx(20)
    assert bounds("LIFETIME_VELOCITY_PROOF", "life", *material, 20, proof, 0.9, *options)[0] == pytest.approx(
        3e8
    )
    stress = call("ALLOWABLE_VELOCITY", *material, INERT, 3e8, 0.001, 0.95, 5, *options)
    table = "LIFETIME_VELOCITY_STRENGTH", "life", *material, INERT, stress, 0.001, 0.9, 5, *options
    assert bounds(*table)[0] == pytest.approx(3e8)
    diagram = "LIFETIME_VELOCITY_DIAGRAM", *material, INERT
    assert call(*diagram, "probability", 0.001, 3e8, 1e9, 0.9, 5, 2, *options)[1][2] == pytest.approx(stress)
    assert call(*diagram, "proof ratio", proof / 20, 3e8, 1e9, 0.9, 5, 2, *options)[1][2] == pytest.approx(20)
    stress = call("ALLOWABLE_FLAW", *material, FLAWS, 3e8, 0.95, *options)
    assert bounds("LIFETIME_VELOCITY_FLAW", "life", *material, FLAWS, stress, 0.9, *options)[
        0
    ] == pytest.approx(3e8)


def test_the_allowable_for_no_time_is_the_inert_allowable():
    assert call("ALLOWABLE_VELOCITY", *MATERIAL, INERT, 1e-20, [0.01, 0.1]) == pytest.approx(
        np.array(call("WEIBULL_ALLOWABLE", INERT, [0.01, 0.1]))
    )


def test_the_reports_strength_method_follows_its_equations():
    q = np.log(-np.log(1 - np.arange(1, 21) / 21))
    (m, intercept), covariance = np.polyfit(np.log(np.sort(INERT)), q, 1, cov=True)
    log_strength = (math.log(-math.log(0.99)) - intercept) / m
    gradient = np.array([log_strength, 1]) / m
    n = fit("SCG_VELOCITY", *MATERIAL)["N"]
    arguments = *MATERIAL, INERT, 20, 0.01, 0.9, None, None, None, None, "nbsir", 0.02
    table = fit("LIFETIME_VELOCITY_STRENGTH", *arguments)
    assert table["life"] == pytest.approx(
        reference.Reference(*ALIKE[:2], TOUGHNESS).life(20, math.exp(log_strength))
    )
    assert table["variance from flaw"] == pytest.approx((n - 2) ** 2 * gradient @ covariance @ gradient)
    assert table["variance from stress"] == pytest.approx((0.02 * n) ** 2)
    assert "understate" in table["notes"]
    parts = [table[f"variance from {source}"] for source in ("velocity", "toughness", "flaw", "stress")]
    assert bounds("LIFETIME_WELCH", "life", parts, [38, 4, 18, None], table["life"]) == pytest.approx(
        bounds("LIFETIME_VELOCITY_STRENGTH", "life", *arguments)
    )


def test_a_measured_flaw_owes_nothing_to_the_toughness():
    table, n = fit("LIFETIME_VELOCITY_FLAW", *MATERIAL, FLAWS, 20), fit("SCG_VELOCITY", *MATERIAL)["N"]
    assert table["variance from toughness"] == 0
    assert table["variance from flaw"] == pytest.approx((n - 2) ** 2 * stats.sem(np.log(FLAWS)) ** 2 / 4)
    assert table["initial K"] == pytest.approx(20 * math.sqrt(math.pi * stats.gmean(FLAWS)))


@pytest.mark.parametrize("ratio", [1.001, 1.5, 4])
def test_exponential_life_is_the_integral_of_eq_2(ratio):
    law, critical = fit("SCG_EXPONENTIAL", *ALIKE[:2]), stats.gmean(TOUGHNESS)
    life = reference.life(lambda k: math.exp(law["ln v1"] + law["b"] * k), 20, critical / ratio, critical)
    assert fit("LIFETIME_VELOCITY_PROOF", *MATERIAL, 20, 20 * ratio)[
        "life by exponential law"
    ] == pytest.approx(life)


def test_the_scatter_tells_the_two_laws_apart():
    k = np.linspace(0.2, 0.7, 20) * np.random.default_rng(4).normal(1, 0.005, 20)
    table = fit("SCG_EXPONENTIAL", k.tolist(), np.exp(40 * np.linspace(0.2, 0.7, 20) - 35).tolist())
    assert table["b"] == pytest.approx(40, rel=0.02)
    assert table["scatter of K"] < 0.01 < table["scatter of K, power law"]


@pytest.mark.parametrize("data", [ALIKE, APART])
def test_units_and_order_do_not_matter(data):
    order = np.random.default_rng(5).permutation(40)
    k, v, specimen = (np.array(column)[order] for column in data)
    stress, root = 1e6, math.sqrt(1000)  # Pa, millimetres and hours
    scaled = (
        k * stress * root,
        v * 3.6e6,
        specimen,
        np.array(TOUGHNESS) * stress * root,
        np.array(INERT) * stress,
    )
    ours = call("ALLOWABLE_VELOCITY", *(column.tolist() for column in scaled), 1e8 / 3600, 0.001)
    assert ours == pytest.approx(
        stress * call("ALLOWABLE_VELOCITY", *data, TOUGHNESS, INERT, 1e8, 0.001), rel=1e-9
    )


def test_both_limits_of_extrapolation_are_marked():
    assert "extrapolated" not in why("ALLOWABLE_VELOCITY", *MATERIAL, INERT, 1, 0.1)
    notes = why("ALLOWABLE_VELOCITY", *MATERIAL, INERT, 3e8, 0.001)
    assert "below the least measured K" in notes and "below the weakest inert strength" in notes
    ratio = stats.gmean(TOUGHNESS) / min(ALIKE[0])
    line = call("LIFETIME_VELOCITY_DIAGRAM", *MATERIAL, None, "proof ratio", ratio, 1, 1e9)[7]
    assert line[5:] == [pytest.approx(line[1]), ""]
    line = call("LIFETIME_VELOCITY_DIAGRAM", *MATERIAL, INERT, "probability", 1 / 21, 1, 1e9)[7]
    assert line[6] == pytest.approx(line[1])


def test_a_diagram_by_flaw_size_agrees_with_the_life_of_that_flaw():
    rows = call(
        "LIFETIME_VELOCITY_DIAGRAM", *MATERIAL, None, "flaw size", [1e-5, 1e-4], 1e-3, 1e12, 0.9, 1, 4, 0.3
    )
    for life, *stresses in rows[1:]:
        tables = [
            call("LIFETIME_VELOCITY_FLAW", *MATERIAL, 1e-4, stress, 0.9, 0.3) for stress in stresses[4:8]
        ]
        assert [tables[0][1][1], tables[1][1][2], tables[2][1][3], tables[3][-3][1]] == pytest.approx(
            [life] * 4
        )


def test_a_part_that_breaks_on_loading_has_no_life():
    for how in ("fieller", "nbsir"):
        table = call("LIFETIME_VELOCITY_PROOF", *MATERIAL, 20, 19, 0.9, None, None, None, how)
        assert table[1][1:] == [0, 0, 0]
        assert "no life" in table[-1][1]


def test_data_too_poor_for_a_bound_keep_their_estimate():
    poor = [0.4, 0.52, 0.5], [1e-9, 1e-7, 1e-5], None, TOUGHNESS
    assert "do not bound N" in refusal("PROOF_STRESS_VELOCITY", *poor, 20, 1e8).reason
    life = call("LIFETIME_VELOCITY_PROOF", *poor, 20, 50)[1]
    assert life[1] > 0 and isinstance(life[2], CellError)


@pytest.mark.parametrize(
    ("material", "reason"),
    [
        ((ALIKE[1], ALIKE[0], None, TOUGHNESS), "swapped"),
        (([0.6, 0.5, 0.4], [1e-9, 1e-7, 1e-5], None, TOUGHNESS), "does not rise"),
        (([0.4, 0.5, 0.6], [1e-7] * 3, None, TOUGHNESS), "velocities are equal"),
        (([0.4, 0.5], [1e-9, 1e-7], None, TOUGHNESS), "at least 3 points"),
        ((*ALIKE, [0.00075]), "same unit"),
        (
            ([0.4, 0.41, 0.6, 0.61], [1e-9, 1e-9, 1e-5, 1e-5], list("aabb"), TOUGHNESS),
            "depends on one specimen only",
        ),
    ],
)
def test_unusable_data_are_refused(material, reason):
    assert reason in refusal("ALLOWABLE_PROOF", *material, 50, 1e8).reason


def test_what_the_bounds_leave_out_is_noted():
    notes = why("PROOF_STRESS_VELOCITY", *ALIKE[:2], ["a"] * 40, 0.75, 20, 1e8)
    assert "one toughness is taken as exact" in notes and "one specimen" in notes
    assert "check its unit" in why("PROOF_STRESS_VELOCITY", *ALIKE, [750, 760], 20, 1e8)
