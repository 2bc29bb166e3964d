import math

import numpy as np
import pytest
from scipy.optimize import brentq

from brittle_xl.core.errors import NoEstimateError
from brittle_xl.core.stats.roots import root_between

SHAPES = {
    "line": lambda d: d,
    "exponential": math.expm1,
    "levelling off": lambda d: math.atan(50 * d),
    "flat at the root": lambda d: d**3,
    "steep at the root": math.cbrt,
    "step": np.sign,
    "infinite on one side": lambda d: math.inf if d > 0.3 else d,
    "tiny": lambda d: 1e-200 * math.sinh(d),
    "huge": lambda d: 1e290 * math.sinh(d),
}


@pytest.mark.parametrize("shape", SHAPES)
def test_a_root_is_as_close_as_scipys_with_about_as_few_steps(shape):
    generator, ours, theirs = np.random.default_rng(1), [], []
    for root, below, above, sign in generator.uniform([-20, 0, 0, -1], [20, 9, 9, 1], (50, 4)).tolist():

        def function(x, calls=ours, root=root, sign=sign):
            calls.append(x)
            return sign * SHAPES[shape](x - root)

        ends = (root - below, root + above)[:: 1 if below > above else -1]
        found = root_between(function, *ends)
        assert found == pytest.approx(root, rel=0, abs=1.2e-13)
        peer = brentq(function, *ends, args=(theirs,), xtol=1e-13, maxiter=500)
        assert found == pytest.approx(peer, rel=0, abs=2.4e-13)
    assert len(ours) <= 1.5 * len(theirs)


def test_a_root_may_be_at_an_end():
    assert (root_between(math.sin, 0, 1), root_between(math.sin, -1, 0)) == (0, 0)


@pytest.mark.parametrize("function", [math.exp, lambda x: x if abs(x) == 1 else math.nan])
def test_no_root_is_made_up(function):
    with pytest.raises(NoEstimateError):
        root_between(function, -1, 1)
