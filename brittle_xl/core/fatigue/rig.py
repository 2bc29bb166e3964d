"""Rotating-bending rigs: from gauge readings and pan loads to stress, and back.

Arizona report: program STRESS (Appendix B), Appendices A and F, and eqs. 3 to 5 and 8.
"""

from dataclasses import dataclass

import numpy as np

from brittle_xl.core.arrays import FloatArray, Floats
from brittle_xl.core.errors import require

ROOT_3 = 3**0.5
"""A shear stress times this is the von Mises normal stress."""

SECONDS = {"seconds": 1.0, "minutes": 60.0, "hours": 3600.0, "h:mm:ss": 86400.0}
"""A spreadsheet holds a time typed as h:mm:ss in days."""


@dataclass(frozen=True)
class Bridge:
    """A strain-gauge bridge that read ``shunt_reading`` with a calibration resistor across one arm.

    ``shunt_resistance`` is that resistor and ``gauge_resistance`` one gauge, both in ohms. ``gauge_factor``
    has no unit, and ``arms`` is the number of active arms. Stresses have the unit of ``youngs_modulus``.
    """

    shunt_reading: Floats
    shunt_resistance: Floats
    gauge_resistance: Floats
    gauge_factor: Floats
    youngs_modulus: Floats
    arms: Floats = 4.0

    @property
    def sensitivity(self) -> Floats:
        """Apparent stress for one unit of the recorder."""
        require(
            self.shunt_resistance > self.gauge_resistance,
            "shunt_resistance must be above gauge_resistance; give both in ohms",
        )
        strain = self.gauge_resistance / (self.arms * self.gauge_factor * self.shunt_resistance)
        return self.youngs_modulus * strain / self.shunt_reading


def holder_bending(bending_output: Floats, torque_output: Floats, k_tb: Floats) -> Floats:
    """The bending bridge's apparent stress, less what the torque puts into it.

    ``bending_output`` and ``torque_output`` are the apparent stresses of the two bridges, in the unit of the
    result. ``k_tb`` is the cross-talk K_T/B of torque into the bending bridge.
    """
    return bending_output - k_tb * torque_output


def groove_bending(
    bending_output: Floats, torque_output: Floats, k_bgr: Floats, k_grth: Floats, k_tb: Floats
) -> Floats:
    """Nominal bending stress amplitude in the specimen.

    ``bending_output``, ``torque_output`` and ``k_tb`` are as in `holder_bending`. ``k_bgr`` is the indicated
    over the nominal stress in the groove, and ``k_grth`` is the stress in the holder over that in the groove.
    """
    stress = holder_bending(bending_output, torque_output, k_tb) / (k_bgr * k_grth)
    require(stress >= 0, "the cross-talk exceeds the bending output; check k_tb and the readings")
    return stress


def section_ratio(diameter: Floats, holder_outer: Floats, holder_inner: Floats) -> Floats:
    """Polar section modulus of the hollow holder over that of the solid specimen.

    ``diameter`` is the specimen's. ``holder_outer`` and ``holder_inner`` are the holder's diameters, in the
    same unit.
    """
    require(holder_inner < holder_outer, "holder_inner must be less than holder_outer")
    return (holder_outer / diameter) ** 3 * (1 - (holder_inner / holder_outer) ** 4)


def groove_shear(
    torque_output: Floats, bending_output: Floats, k_shear: Floats, k_tb: Floats, k_bt: Floats
) -> FloatArray:
    """Nominal shear stress in the specimen; ``k_shear`` is K_T times the `section_ratio`.

    ``torque_output``, ``bending_output`` and ``k_tb`` are as in `holder_bending`. ``k_bt`` is the cross-talk
    K_B/T of bending into the torque bridge. As in program STRESS, a torque output of zero means that no
    torque was applied.
    """
    holder = torque_output - k_bt * holder_bending(bending_output, torque_output, k_tb)
    return np.where(torque_output == 0, 0.0, k_shear * holder)


def outputs_for(
    bending: float, shear: float, k_bending: float, k_shear: float, k_tb: float, k_bt: float
) -> tuple[float, float]:
    """The bending and torque outputs that give the nominal stresses ``bending`` and ``shear``, in their unit.

    ``k_bending`` is K_BGR K_GR-TH. ``k_shear``, ``k_tb`` and ``k_bt`` are as in `groove_shear`.
    """
    holder = k_bending * bending
    torque_output = shear / k_shear + k_bt * holder if shear else 0.0
    return holder + k_tb * torque_output, torque_output


def mean_stress(shear: Floats, axial: Floats = 0.0) -> FloatArray:
    """The von Mises equivalent of a steady ``shear`` and a steady ``axial`` stress, all in one unit."""
    return np.hypot(axial, ROOT_3 * shear)


def stress_ratio(alternating: Floats, mean: Floats) -> FloatArray:
    """``alternating`` over ``mean`` stress, in one unit (eq. 8); infinite under reversed bending alone."""
    require((alternating > 0) | (mean > 0), "both stresses are 0, so there is no ratio; give the loads")
    with np.errstate(divide="ignore"):
        return np.divide(alternating, mean)


def section_modulus(diameter: Floats) -> Floats:
    """The section modulus of a solid round bar in bending (eq. 5), in the unit of ``diameter`` cubed.

    In torsion it is twice this.
    """
    return np.pi * diameter**3 / 32


@dataclass(frozen=True)
class Lever:
    """A rotating-beam machine: moment = offset + arm (pan load + tare), eq. 3.

    ``tare`` and ``pan_load`` are forces, ``arm`` and the specimen's ``diameter`` are lengths, and ``offset``
    is a moment. With N and mm, the bending ``stress`` amplitude is in MPa.
    """

    arm: Floats
    tare: Floats = 0.0
    offset: Floats = 0.0

    def pan_load(self, stress: Floats, diameter: Floats) -> Floats:
        """The load to put on the pan for a stress."""
        load = (stress * section_modulus(diameter) - self.offset) / self.arm - self.tare
        require(
            load >= 0, "the empty pan already exceeds that stress; check the units, or use a thicker specimen"
        )
        return load

    def stress(self, pan_load: Floats, diameter: Floats) -> Floats:
        """The stress that a load on the pan gives."""
        moment = self.offset + self.arm * (pan_load + self.tare)
        require(moment >= 0, "the bending moment is negative; check tare and offset")
        return moment / section_modulus(diameter)


def cycles_run(time: Floats, speed: Floats, unit: str) -> Floats:
    """The cycles in ``time``, at one cycle per revolution.

    ``speed`` is in revolutions per minute, and ``unit`` names the unit of the time.
    """
    return time * SECONDS[unit] / 60 * speed
