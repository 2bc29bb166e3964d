"""How the outer contact points of a bend specimen move under load (AD-A112452, eqs. 4.10 to 4.12)."""

from dataclasses import dataclass

from brittle_xl.core.strength.beams import Spans


@dataclass(frozen=True)
class Movement:
    """The ``slope`` of the specimen at each support, in radians, and the movement of the contact points.

    ``spreading`` comes from the turning of the ends, and ``shortening`` from the bowing of the axis. Both are
    totals over the span, in its unit.
    """

    slope: float
    spreading: float
    shortening: float

    @property
    def net(self) -> float:
        """Eq. 4.12: above 0, the contact points move apart."""
        return self.spreading - self.shortening


def support_movement(load: float, spans: Spans, rigidity: float, offset: float) -> Movement:
    """The ends turn, which spreads points ``offset`` below the neutral axis, while the bowed axis shortens.

    ``load`` is the total load P, and ``rigidity`` is E I. Units must be consistent: N, N mm^2, and mm for the
    offset and ``spans``.

    With m and c half the outer and inner spans, the slope rises linearly to x = c, and from there is P / (4 E
    I) (m^2 - c^2 - (m - x)^2). The shortening is half the integral of its square, which is eq. 4.10, here
    factorised.
    """
    m, c = float(spans.span) / 2, float(spans.inner_span) / 2
    turn = load / (4 * rigidity) * (m - c)
    slope = turn * (m + c)
    shortening = turn**2 * 4 / 15 * (2 * m**3 + 4 * m**2 * c + m * c**2 - 2 * c**3)
    return Movement(slope, 2 * offset * slope, shortening)
