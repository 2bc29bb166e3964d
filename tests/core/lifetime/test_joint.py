"""The joint fit and its bounds, against the same by numerical derivatives in other parameters."""

import numpy as np
import pytest

from brittle_xl import call
from brittle_xl.core.lifetime import joint, joint_bounds
from brittle_xl.core.lifetime.programme import Programme
from brittle_xl.core.lifetime.waveforms import g_factor
from tests.core.lifetime.joint_reference import Reference
from tests.core.lifetime.simulated import TEN_YEARS, Material, cells
from tests.support import bounds, fit

MATERIAL = Material(25, 8)
DYNAMIC = cells(*MATERIAL.dynamic(np.random.default_rng(1), 6))
STATIC = cells(*MATERIAL.static(np.random.default_rng(2), 7))
RATIOS = np.resize([-1, 0.1, 0.7], 21)
CYCLIC = cells(*MATERIAL.static(np.random.default_rng(3), 7, ratios=RATIOS))


@pytest.fixture(scope="module")
def dynamic():
    return Reference(True, *DYNAMIC)


@pytest.fixture(scope="module")
def static():
    return Reference(False, *STATIC[:2], STATIC[3], max(STATIC[1]))


def assert_same_estimate(found, reference):
    m, strength, n, log_b = reference.named(reference.estimate)
    expected = {"N": n, "B": np.exp(log_b), "modulus": m, "characteristic strength": np.exp(strength)}
    assert {row: found[row] for row in expected} == pytest.approx(expected, rel=1e-6)


def assert_same_variances(found, reference):
    _, _, n, log_b = reference.named(reference.estimate)
    covariance = np.linalg.inv(reference.information)
    gradients = np.array([[0, 0, n - 2, 0], [0, 0, log_b, n - 2]])
    variances = gradients @ covariance @ gradients.T
    ours = [found["V(N)"], found["Cov(N, ln B)"], found["V(ln B)"]]
    assert ours == pytest.approx(variances[np.triu_indices(2)], rel=1e-3)


def test_dynamic(dynamic):
    assert_same_estimate(fit("SCG_DYNAMIC", *DYNAMIC), dynamic)
    assert_same_variances(fit("SCG_DYNAMIC", *DYNAMIC), dynamic)
    stress = call("ALLOWABLE_DYNAMIC", *DYNAMIC, TEN_YEARS, 0.001)
    assert dynamic.confidence(stress, TEN_YEARS, 0.001) == pytest.approx(0.95, abs=5e-4)


def test_static_with_run_outs(static):
    assert not all(STATIC[2])
    assert_same_estimate(fit("SCG_STATIC", *STATIC), static)
    assert_same_variances(fit("SCG_STATIC", *STATIC), static)
    stress = call("ALLOWABLE_STATIC", *STATIC, TEN_YEARS, 1e-6, 0.99)
    assert static.confidence(stress, TEN_YEARS, 1e-6) == pytest.approx(0.99, abs=5e-5)


def test_cyclic_with_three_stress_ratios():
    stresses, cycles, failed, inert = CYCLIC
    reference = Reference(False, stresses, cycles, inert, max(cycles), lambda n: g_factor(n, "sine", RATIOS))
    data = stresses, cycles, RATIOS.tolist(), failed, inert
    assert_same_estimate(fit("SCG_CYCLIC", *data), reference)
    stress = call("ALLOWABLE_CYCLIC", *data, 1e9, 0.01, None, None, None, 0.9)
    assert reference.confidence(stress, 1e9, 0.01, lambda n: g_factor(n, "sine", 0.9)) == pytest.approx(
        0.95, abs=5e-4
    )


@pytest.mark.parametrize("life", [1e-2, TEN_YEARS])
def test_proof_stress_keeps_the_time_on_the_final_stress(dynamic, life):
    proof = call("PROOF_STRESS_DYNAMIC", *DYNAMIC, 30, life)
    assert dynamic.proof_confidence(30, life, proof) == pytest.approx(0.95, abs=5e-3)


def test_diagram_by_proof_ratio(static):
    life, fitted, lower, upper = call("LIFETIME_DIAGRAM", *STATIC, "static", "proof ratio", 2.5, 1e6, 1e8)[1]
    found = fit("SCG_STATIC", *STATIC)
    assert call("LIFETIME_PROOF", fitted, 2.5 * fitted, found["N"], found["B"]) == pytest.approx(life)
    for stress in (lower, upper):
        assert static.proof_confidence(stress, life, 2.5 * stress) == pytest.approx(0.95, abs=5e-4)


def test_bounds_on_b(static):
    for b in bounds("SCG_STATIC", "B", *STATIC):
        root = static.modified_root(lambda m, strength, n, b=b: np.log(b), static.canonical())
        assert root == pytest.approx(1.64485, abs=2e-3)


def test_a_remembered_fit_does_not_follow_arrays_that_change():
    rates, strengths, inert = MATERIAL.dynamic(np.random.default_rng(4), 6)
    kept = strengths.copy()
    first = joint.fit(programme=Programme.of("dynamic", rates, strengths, None, inert))
    strengths *= rates**0.01
    assert joint.fit(Programme.of("dynamic", rates, strengths, None, inert)).n < first.n - 1
    assert joint.fit(Programme.of("dynamic", rates, kept, None, inert)) is first
    assert first.programme.results.tolist() == kept.tolist()


def test_bounds_found_together_are_those_found_one_by_one():
    found = joint.fit(Programme.of("dynamic", *DYNAMIC[:2], None, DYNAMIC[2]))
    line = joint_bounds.log_result(found, np.array([-2.0, 0.0, 2.0]), -3.0)
    quantities = joint_bounds.exponent(found), line, joint_bounds.log_b(found)
    levels = np.array([[0.01], [0.9]])
    for quantity, together in zip(quantities, joint_bounds.bounds_together(quantities, levels), strict=True):
        assert together == pytest.approx(np.array([quantity.bound(level) for level in levels]), rel=1e-10)
