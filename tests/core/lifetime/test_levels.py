import numpy as np
import pytest

from brittle_xl.core.errors import OutOfRangeError
from brittle_xl.core.lifetime import levels

ALL = np.ones(100, dtype=bool)


def members(groups):
    return [sorted(group.tolist()) for group in groups]


def test_repeated_levels_stay_apart_however_close():
    assert members(levels.groups_of(np.array([100.5, 100, 100.5, 100]))) == [[1, 3], [0, 2]]


def test_measured_rates_are_taken_as_their_nominal_levels():
    rates = np.array([0.98, 10.4, 1.03, 9.7, 1.0])
    assert members(levels.groups_of(rates, levels.SAME_RATE)) == [[0, 2, 4], [1, 3]]


@pytest.mark.parametrize(
    ("failed", "expected"),
    [([1, 1, 1, 1], 25), ([1, 1, 1, 0], 25), ([1, 1, 0, 0], np.nan), ([0, 1, 1, 1], 30)],
)
def test_median_with_run_outs(failed, expected):
    """With the first of four suspended, the adjusted ranks are 1.25, 2.5 and 3.75."""
    assert levels.median(np.array([10.0, 20, 30, 40]), np.array(failed, bool)) == pytest.approx(
        expected, nan_ok=True
    )


def test_run_outs_keep_their_rank_and_get_no_partner():
    values, failed = np.array([9.0, 9, 5, 2]), np.array([0, 0, 1, 1], bool)
    partners = levels.inert_partners([np.arange(4)], values, failed, np.array([40.0, 10, 30, 20]))
    assert partners == pytest.approx([np.nan, np.nan, 20, 10], nan_ok=True)


def test_the_larger_sample_is_thinned_evenly():
    nine, three = np.arange(1.0, 10), np.array([10.0, 20, 30])
    assert levels.inert_partners([np.arange(3)], three, ALL[:3], nine).tolist() == [2, 5, 8]
    partners = levels.inert_partners([np.arange(9)], nine, ALL[:9], three)
    assert (nine[partners > 0].tolist(), partners[partners > 0].tolist()) == ([2, 5, 8], [10, 20, 30])


def test_levels_that_run_together_are_refused():
    with pytest.raises(OutOfRangeError, match="too close to separate"):
        levels.groups_of(np.linspace(50, 60, 40))
