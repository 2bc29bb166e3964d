import itertools

import numpy as np
import pytest
from scipy import optimize

from brittle_xl.core.stats.median_deviation import least_deviation_slope, median_deviation


def test_no_line_through_two_points_does_better():
    generator = np.random.default_rng(20)
    x = generator.normal(size=15)
    y = -40 * x + generator.standard_cauchy(15)
    slopes = [(y[i] - y[j]) / (x[i] - x[j]) for i, j in itertools.combinations(range(15), 2)]
    best = min(slopes, key=lambda slope: median_deviation(y - slope * x))
    assert least_deviation_slope(x, y) == pytest.approx(best, rel=1e-10)


def test_a_flat_minimum_gives_its_middle():
    """Any line between the two points at each end is as good: slopes from 8 to 14."""
    assert least_deviation_slope(np.array([0.0, 0, 1, 1]), np.array([0.0, 2, 10, 14])) == pytest.approx(11)


@pytest.mark.parametrize("size", [2, 5, 12, 41])
def test_tied_levels_and_results_reach_the_minimum_of_a_linear_programme(size):
    generator = np.random.default_rng(size)
    x = np.resize([1.0, 2.0, 4.0], size)
    y = np.round(-3 * x + 2 * generator.normal(size=size))
    terms = np.column_stack([x, np.ones(size), np.eye(size), -np.eye(size)])
    limits = [(None, None)] * 2 + [(0, None)] * (2 * size)
    least = optimize.linprog([0, 0, *[1 / size] * (2 * size)], A_eq=terms, b_eq=y, bounds=limits).fun
    assert median_deviation(y - least_deviation_slope(x, y) * x) == pytest.approx(least, abs=1e-9)
