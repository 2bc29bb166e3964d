"""Every button, from its XML through its VBA callback to a Python macro that takes what it sends."""

import inspect
import sys
from types import SimpleNamespace

import pytest
import xlwings
from lxml import etree
from pyopenvba.interpreter._runtime import Slot

from brittle_xl.addin.analysis import KINDS
from brittle_xl.addin.excel import macros
from brittle_xl.addin.excel.ribbon import ribbon_xml
from brittle_xl.addin.stamp import stamp
from brittle_xl.templates.catalogue import all_templates
from tests.addin import windows
from tests.addin.excel import Control, Excel

TEMPLATES = all_templates()
RIBBON = etree.fromstring(ribbon_xml(TEMPLATES))
BUTTONS = list(RIBBON.iter("{*}button"))
CALLBACKS = {button.get("onAction"): button.get("tag", "") for button in BUTTONS}


def pressed(callback, mac=False, **answers):
    excel = Excel(mac)
    vars(excel.more).update({"save_as": "chosen", "open": ["C:\\lab.d\\bars.csv"]} | answers)
    lab_files = excel.more.open or [""]
    excel.outside.chosen_on_mac, excel.outside.folder = "\t".join(lab_files), lab_files[0]
    excel.run(callback, Control(CALLBACKS[callback]))
    return excel


def test_every_control_has_its_own_id_a_tip_and_an_icon():
    ids = [element.get("id") for element in RIBBON.iter("{*}tab", "{*}group", "{*}menu", "{*}button")]
    assert len(set(ids)) == len(ids)
    assert all(element.get("supertip") for element in RIBBON.iter("{*}menu", "{*}button"))
    assert all(element.get("imageMso") for group in RIBBON.iter("{*}group") for element in group)


def test_the_menus_offer_every_template_and_analysis():
    menus = {menu.get("label"): [item.get("tag") for item in menu] for menu in RIBBON.iter("{*}menu")}
    names = [template.name for template in sorted(TEMPLATES, key=lambda template: template.title.lower())]
    assert menus == {
        "New data sheet": names,
        "Example": names,
        "Import": names,
        "Import folder": names,
        "Analyse selection": list(KINDS),
    }


@pytest.mark.parametrize("mac", [False, True])
def test_every_callback_reaches_a_macro_that_takes_its_arguments(mac):
    reached = set()
    for callback in CALLBACKS:
        excel = pressed(callback, mac)
        ((name, *arguments),) = excel.outside.requests
        inspect.signature(macros.MACROS[name]).bind("app", *arguments)
        assert all(isinstance(argument, str) for argument in arguments)
        assert all(copy in arguments for copy in excel.more.copies)
        assert not excel.messages
        assert excel.outside.stamp == stamp()
        reached.add(name)
    assert reached == macros.MACROS.keys() - {"repair_quietly"}


@pytest.mark.parametrize(("mac", "expected"), [(False, "Repair formulas"), (True, "Calculate")])
def test_each_system_shows_its_own_button(mac, expected):
    excel, shown = Excel(mac), []
    for button in [button for button in BUTTONS if button.get("getVisible")]:
        answer = Slot(None)
        excel.run(button.get("getVisible"), Control(button.get("tag")), answer)
        shown += [button.get("label")] * answer.get()
    assert shown == [expected]


@pytest.mark.parametrize("name", ["New", "Example", "Import", "Folder", "Report", "Values", "Upgrade"])
def test_cancelling_a_dialog_does_nothing(name):
    excel = pressed(f"BxlRibbon.BxlOn{name}", save_as=False)
    assert not (excel.outside.requests or excel.more.copies or excel.messages)


def test_file_names_are_suggested_from_the_source():
    template = CALLBACKS["BxlRibbon.BxlOnImport"]
    assert pressed("BxlRibbon.BxlOnImport").more.suggested == f"C:\\lab.d\\bars {template}.xlsx"
    assert (
        pressed("BxlRibbon.BxlOnImport", open=["C:\\lab.d\\bars"]).more.suggested
        == f"C:\\lab.d\\bars {template}.xlsx"
    )
    assert pressed("BxlRibbon.BxlOnValues", file_format=52).more.suggested == "Bars values.xlsm"


@pytest.mark.parametrize("mac", [False, True])
def test_import_takes_several_files_or_a_folder_or_a_cancel(mac):
    several = pressed("BxlRibbon.BxlOnImport", mac, open=["a.csv", "b.csv"])
    assert several.outside.requests[0][-1] == "a.csv\tb.csv"
    folder = pressed("BxlRibbon.BxlOnFolder", mac, open=["/lab/lot 7/" if mac else "C:\\lab\\lot 7"])
    assert folder.outside.requests[0][-1] == folder.more.open[0]
    assert f"lot 7 {CALLBACKS['BxlRibbon.BxlOnFolder']}.xlsx" in folder.more.suggested
    for name in ("Import", "Folder"):
        assert not pressed(f"BxlRibbon.BxlOn{name}", mac, open=False).outside.requests


@pytest.mark.parametrize(("typed", "chosen"), [(["2"], 2), (["3", "one", " 1 "], 1), ([""], 0)])
def test_a_question_is_asked_until_it_is_answered_or_cancelled(typed, chosen):
    excel = Excel()
    excel.outside.typed = list(typed)
    assert excel.run("BxlChoose", "Which column?", "Left\nRight") == chosen
    assert len(excel.outside.prompts) == len(typed)
    assert "Which column?\n\n1  Left\n2  Right" in excel.outside.prompts[0]


def test_no_working_copy_is_left_behind_when_python_cannot_start():
    excel = Excel()
    excel.outside.starts = False
    excel.run("BxlOnPlot", Control(""))
    assert (len(excel.messages), excel.more.copies) == (1, [])


def test_explain_names_the_active_cell():
    assert pressed("BxlRibbon.BxlOnExplain").outside.requests[0][-1] == "Sheet1!A1"


def test_an_old_file_format_is_explained():
    assert pressed("BxlRibbon.BxlOnReport", file_format=56).messages == [
        "Save this workbook as .xlsx or .xlsm first."
    ]


def test_without_a_workbook_a_button_works_or_asks_for_one():
    for callback, tag in CALLBACKS.items():
        excel = Excel()
        excel.host.application.active_book = None
        vars(excel.more).update(save_as="chosen", open=["lab.csv"])
        excel.outside.folder = "lab"
        excel.run(callback, Control(tag))
        assert bool(excel.outside.requests) != ("Open a workbook first" in "".join(excel.messages))


def test_a_long_message_is_shown_whole():
    excel = Excel()
    message = " ".join(f"note{number}" for number in range(400))
    excel.outside.reply = lambda _: message
    excel.run("BxlOnHelp", Control(""))
    assert max(map(len, excel.messages)) <= 1024
    assert "".join(excel.messages).replace("...", "") == message


@pytest.mark.skipif(sys.platform == "win32", reason="pywin32 itself takes only real COM objects")
def test_xlwings_server_runs_a_macro_in_the_calling_excel(monkeypatch):
    server = windows.server()
    monkeypatch.setitem(macros.MACROS, "echo", lambda host, *texts: repr((host.app.api.Name, texts)))
    monkeypatch.setattr(xlwings.main, "App", lambda impl: SimpleNamespace(api=impl.xl))
    addin = SimpleNamespace(Application=SimpleNamespace(Name="this Excel", Hwnd=1))
    server.CallUDF("brittle_xl.addin.udfs", "BRITTLE_VERSION", ())
    answer = server.CallUDF("brittle_xl.addin.udfs", "run_macro", (f"echo {stamp()}", "Bars.xlsx", ""), addin)
    assert answer == "('this Excel', ('Bars.xlsx', ''))"
    assert xlwings._xlwindows.BOOK_CALLER is None
