"""The dynamic, static and cyclic fatigue sheets."""

import datetime

import numpy as np
import pytest

from brittle_xl import call
from brittle_xl.cells.chart import read_chart
from brittle_xl.cells.grid import to_grid
from brittle_xl.templates.catalogue import find
from tests.support import fit
from tests.templates.sheets import Sheet

YEAR = 31_557_600
KSI = 6.894757293168361


def example(template, *names):
    columns = find(template).example().columns
    return [[cell for cell in columns[name] if cell is not None] for name in names]


def estimates(sheet, name):
    return {row[0]: row[1] for row in sheet[name]}


def test_dynamic_sheet_reproduces_the_report_in_other_units():
    rates, strengths, inert = example("dynamic_fatigue", "rates", "strengths", "inert")
    sheet = Sheet(
        "dynamic_fatigue",
        stress_unit="ksi",
        rate_unit="MPa/min",
        rates=[60 * rate for rate in rates] + [1],
        strengths=[strength / KSI for strength in strengths] + ["slipped"],
        specimens_rejection={122: "broke in the grips"},
        inert=[strength / KSI for strength in inert],
        service_stress=0.4,
        service_life=500,
        life_unit="days",
        stress_factor=1.4,
        life_factor=4,
        size_ratio=10,
    )
    assert sheet.failures == []
    found = [
        estimates(sheet, name)["N"] for name in ("fit", "fit_regression", "fit_i_eq_74", "fit_iii", "fit_vi")
    ]
    assert found == pytest.approx([12.4427, 11.2358, 12.600, 13.834, 13.13], abs=0.005)
    assert sheet["constant"] * KSI**2 == pytest.approx(11_760, abs=1)
    assert "no solution" in estimates(sheet, "fit_iv")["notes"]
    allowable = call("ALLOWABLE_DYNAMIC", rates, strengths, inert, 2000 * 86400, 0.001, 0.95, 10) / KSI / 1.4
    assert (sheet["allowable"], sheet["margin"]) == pytest.approx((allowable, allowable / 0.4 - 1))
    life = call("LIFETIME_DYNAMIC", rates, strengths, inert, 0.4 * 1.4 * KSI, 0.001, 0.95, 10)
    assert sheet["allowable_life"] == pytest.approx(life / 86400 / 4, rel=1e-5)
    assert sheet["verdict"] == "FAIL"
    assert "with factors of 1.4 on stress and 4 on life" in sheet["answer"]
    assert "1 rejected" in sheet["status"]


def test_dynamic_sheet_needs_neither_inert_strengths_nor_a_service_stress():
    sheet = Sheet("dynamic_fatigue", inert=[], service_stress=None)
    rates, strengths = example("dynamic_fatigue", "rates", "strengths")
    assert sheet.failures == []
    assert sheet["allowable"] == pytest.approx(
        call("ALLOWABLE_DYNAMIC", rates, strengths, None, 10 * YEAR, 0.001)
    )
    assert (sheet["verdict"], sheet["constant"]) == (None, "–")
    assert "B needs inert strengths" in sheet["status"]


def test_dynamic_sheet_gives_no_answer_without_fatigue():
    sheet = Sheet("dynamic_fatigue", rates=[1] * 4 + [100] * 4, strengths=[100, 120, 140, 160] * 2, inert=[])
    assert sheet["status"].startswith("Check the tests: the data show no fatigue")
    assert sheet["answer"].startswith("No answer")


def test_static_sheet_takes_times_typed_on_the_clock():
    stresses, times, outcomes, inert = example("static_fatigue", "stresses", "times", "outcomes", "inert")
    times = [max(round(time), 1) for time in times]
    sheet = Sheet(
        "static_fatigue",
        time_unit="h:mm:ss",
        times=[datetime.timedelta(seconds=time) for time in times],
        life_unit="h",
        service_life=1000,
    )
    data = stresses, times, outcomes, inert
    assert sheet.failures == []
    assert sheet["constant"] == pytest.approx(fit("SCG_STATIC", *data)["B"], rel=1e-6)
    assert sheet["allowable"] == pytest.approx(call("ALLOWABLE_STATIC", *data, 3.6e6, 0.001))
    assert sheet["proof_stress"] == pytest.approx(call("PROOF_STRESS_STATIC", *data, 16, 3.6e6))
    assert (sheet["verdict"], sheet["longest_test"]) == ("PASS", pytest.approx(72))


def test_static_sheet_names_a_mistyped_time():
    sheet = Sheet("static_fatigue", times={3: "35S.4"})
    assert sheet["status"].startswith("Check") and "35S.4" in sheet["status"]
    assert sheet["answer"].startswith("No answer")


CYCLIC = "stresses", "cycles", "ratios", "outcomes", "inert"


@pytest.mark.parametrize(
    ("typed", "function", "test_cycles"),
    [
        ({"service_frequency": 2}, "ALLOWABLE_CYCLIC", 5e8),
        ({"service_frequency": 50, "law": "Walker"}, "ALLOWABLE_WALKER", 1e8),
    ],
)
def test_cyclic_sheet_counts_damage_by_time_or_cycles_whichever_is_worse(typed, function, test_cycles):
    sheet = Sheet("cyclic_fatigue", life_unit="cycles", service_life=1e8, service_ratio=0.7, **typed)
    data, waveform = example("cyclic_fatigue", *CYCLIC), ["sine"] * (function == "ALLOWABLE_CYCLIC")
    assert sheet.failures == []
    assert sheet["allowable"] == pytest.approx(
        call(function, *data, test_cycles, 0.001, None, None, *waveform, 0.7)
    )
    assert sheet["constant"] == pytest.approx(fit("SCG_CYCLIC", *data, None, None, "sine", 10)["B"])
    assert "ratio is outside those tested" in sheet["status"]


def test_cyclic_sheet_refuses_the_walker_law_at_one_ratio():
    sheet = Sheet("cyclic_fatigue", ratios=[0.1] * 60, law="Walker")
    assert sheet["status"].startswith("Check the Walker law")
    assert sheet["answer"].startswith("No answer")


@pytest.mark.parametrize("template", ["dynamic_fatigue", "static_fatigue", "cyclic_fatigue"])
def test_the_charts_have_their_lines(template):
    sheet = Sheet(template)
    charts = [read_chart(to_grid(sheet[f"chart_{number}"])) for number in (2, 3, 4, 5)]
    *diagrams, homologous, deviation = (
        [np.array(chart.points(series)) for series in chart.series[:5]] for chart in charts
    )
    for line, lower, upper, *others in diagrams:
        assert line.shape == others[0].shape == others[1].shape == (2, 15)
        assert (lower[0] < line[0]).all() and (line[0] < upper[0]).all()
    points, ends = map(np.log, homologous)
    x, y = ends
    assert y == pytest.approx(np.polyval(np.polyfit(*points, 1), x))
    (exponents, _), ((least,), _) = deviation
    assert exponents[[0, -1]] - 2 == pytest.approx([(least - 2) / 2, (least - 2) * 2])
