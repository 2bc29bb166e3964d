"""The parts of the LibreOffice extension that need no LibreOffice. tests/live runs the rest."""

import ast
import io
import json
import sys
import zipfile
from dataclasses import dataclass, field, replace
from pathlib import Path

import pytest
from lxml import etree

from brittle_xl import CellError, call
from brittle_xl.addin import doctor
from brittle_xl.addin.errors import AddinError
from brittle_xl.addin.libreoffice import install, oxt, skipped, worker
from brittle_xl.addin.machine import Machine
from brittle_xl.cli import main
from brittle_xl.functions.registry import all_functions

CELLS = {"rows": [[312.0], [287.0]], "at": [2, 1]}


@pytest.fixture(scope="module")
def parts():
    with zipfile.ZipFile(io.BytesIO(oxt.build(Path("/Zoë's/python")))) as archive:
        return {name: archive.read(name).decode() for name in archive.namelist()}


def test_the_command_builds_the_extension_for_this_python(tmp_path):
    assert main(["addin", "build", "-o", str(tmp_path / "a.oxt")]) == 0
    assert (tmp_path / "a.oxt").read_bytes() == oxt.build(Path(sys.executable))


def test_the_extension_is_whole(parts):
    trees = {
        name: etree.fromstring(text.encode()) for name, text in parts.items() if text.startswith("<?xml")
    }
    for entry in trees["META-INF/manifest.xml"]:
        assert any(name.startswith(entry.values()[0]) for name in parts)
    (wrappers,) = (text for name, text in parts.items() if name.endswith("wrappers.bas"))
    assert all(f"Function {function.name}(" in wrappers for function in all_functions())
    (settings,) = (json.loads(text) for name, text in parts.items() if name.endswith("settings.json"))
    assert settings["command"][:3] == [str(Path("/Zoë's/python")), "-E", "-P"]


def test_its_python_suits_the_oldest_libreoffice(parts):
    """LibreOffice 7.4 comes with Python 3.8, and with no package beyond UNO."""
    for text in (text for name, text in parts.items() if name.endswith(".py")):
        for node in ast.walk(ast.parse(text, feature_version=(3, 8))):
            names = [alias.name for alias in node.names] if isinstance(node, ast.Import) else []
            names += [node.module] if isinstance(node, ast.ImportFrom) and not node.level else []
            allowed = {*sys.stdlib_module_names, "uno", "unohelper", "com", "brittle_xl_calc"}
            assert {name.partition(".")[0] for name in names} <= allowed
            assert not (isinstance(node, ast.Attribute) and node.attr in {"removeprefix", "removesuffix"})


@pytest.mark.parametrize(
    ("formulas", "third"),
    [
        (["=WEIBULL_ALLOWABLE(A2:A3;0.1;)"], None),
        (["{=IF(A1;weibull_allowable( $'It''s; (a'.$A$2:$A$3 ; 1/SUM(4;6) ; );\";(\")}"], None),
        (["=WEIBULL_ALLOWABLE(IF({1;2|3;4};data);chance;)"], None),
        (["WEIBULL_ALLOWABLE($Sheet1.C7:C8;0.1;)"], None),
        (["=WEIBULL_ALLOWABLE(A2:A3;0.1;)", "=WEIBULL_ALLOWABLE(B2:B3;0.1;0)"], None),
        (["=WEIBULL_ALLOWABLE(A2:A3;0.1;)", "=WEIBULL_ALLOWABLE(A2:A3;0.2;x)"], None),
        (["=WEIBULL_ALLOWABLE(A2:A3;0.1;)", "=WEIBULL_ALLOWABLE(A2:A3;0.1;D1)"], None),
        (["=WEIBULL_ALLOWABLE(A2:A3;0.1;0)", "=WEIBULL_ALLOWABLE(A2:A3;0.1;;;2)"], 0.0),
        (['="WEIBULL_ALLOWABLE(A2:A3;0.1;)"', "=MY_WEIBULL_ALLOWABLE(A2:A3;0.1;)"], 0.0),
        ([], 0.0),
        (["=WEIBULL_ALLOWABLE(A2:A3;0.1;)", "=WEIBULL_ALLOWABLE(A2:A3;0.1;1-D1)"], "#VALUE!"),
    ],
)
def test_a_zero_is_a_gap_only_if_every_formula_that_fits_says_so(formulas, third):
    *rest, found = skipped.restored("WEIBULL_ALLOWABLE", [CELLS, 0.1, 0.0], formulas)
    assert (rest, found.code if isinstance(found, CellError) else found) == ([CELLS, 0.1], third)


@pytest.mark.parametrize(
    "cells", [{"rows": [[312.0, ""], [287.0, 345.0]]}, {"cells": '[312.0, "", 287.0, 345.0]', "width": 2}]
)
def test_the_worker_reads_a_range_from_an_earlier_extension_too(cells):
    request = json.dumps({"call": "WEIBULL_ALLOWABLE", "arguments": [cells | {"at": [1, 1]}, 0.1]})
    answer = json.loads(worker._answer_call(request.encode()))
    assert answer == {"value": call("WEIBULL_ALLOWABLE", [312, 287, 345], 0.1)}


@dataclass(frozen=True)
class WithOffice(Machine):
    """A computer whose LibreOffice gives set answers, in the words of the real one."""

    office: str = "7.4.7.2"
    has_uno: bool = True
    listed: dict = field(default_factory=dict)
    commands: list = field(default_factory=list)

    def run(self, command, whole=False):
        if "--version" in command:
            return True, f"LibreOffice {self.office} 40(Build:2)"
        if "import uno" in command:
            return self.has_uno, ""
        if "list" in command:
            fields = {"Version": oxt.version(self.python), "is registered": "yes"} | self.listed
            text = "".join(f"  {key}: {value}\n" for key, value in fields.items())
            return (
                True,
                f"{text}  Description: Allowables. {oxt.RUNS}{self.listed.get('python', self.python)}",
            )
        self.commands.append(command[1:])
        return True, ""


@pytest.fixture
def pc(tmp_path, monkeypatch):
    monkeypatch.setattr(install.Office, "find", lambda machine: install.Office(machine, tmp_path))
    for name in ("XDG_CONFIG_HOME", "UserInstallation"):
        monkeypatch.delenv(name, raising=False)
    return WithOffice("linux", tmp_path, Path(sys.executable), tmp_path, tmp_path, tmp_path)


def problems(machine):
    return " | ".join(f"{f.text} -> {f.remedy}" for f in doctor.examine(machine) if f.level == "problem")


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"office": "7.3.7.2"}, "needs 7.4"),
        ({"has_uno": False}, "python3-uno"),
        ({"is_root": True}, "--shared"),
    ],
)
def test_an_installation_that_could_not_work_is_refused(pc, change, words):
    with pytest.raises(AddinError, match=words):
        install.install(replace(pc, **change))
    assert pc.commands == []


def test_a_user_installs_for_that_user_alone(pc):
    install.install(replace(pc, office="25.2.3.2"))
    assert [command[:-1] for command in pc.commands] == [["add", "--force"]]


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"listed": {"Version": "0.1.0.7"}}, "another release"),
        ({"listed": {"is registered": "no"}}, "disabled"),
        ({"listed": {"python": "/moved/python"}}, "which no longer exists"),
        ({"has_uno": False}, "python3-uno"),
        ({"office": "6.4.7.2"}, "upgrade LibreOffice"),
    ],
)
def test_the_doctor_finds(pc, change, words):
    assert problems(pc) == ""
    assert words in problems(replace(pc, **change))


def test_the_doctor_finds_another_macro_on_the_start_event(pc):
    choices = pc.home / ".config/libreoffice/4/user/registrymodifications.xcu"
    choices.parent.mkdir(parents=True)
    item = '<item oor:path="/org.openoffice.Office.Events/ApplicationEvents/Bindings">'
    item += '<node oor:name="OnStartApp">'
    choices.write_text(f"{item}<value>{oxt.START_MACRO.replace('&', '&amp;')}</value>")
    assert problems(pc) == ""
    choices.write_text(f"{item}<value>vnd.sun.star.script:Standard.Module1.Main</value>")
    assert "Start Application" in problems(pc)


def test_uninstalling_removes_wrappers_that_a_crash_left_among_the_users_macros(pc):
    library = pc.home / ".config/libreoffice/4/user/basic/Standard"
    library.mkdir(parents=True)
    own = '<library:library>\n <library:element library:name="Module1"/>'
    (library / "script.xlb").write_text(
        f'{own}\n <library:element library:name="BrittleXl"/>\n</library:library>'
    )
    for name in ("Module1.xba", "BrittleXl.xba"):
        (library / name).touch()
    assert install.uninstall(pc)
    assert pc.commands == [["remove", oxt.IDENTIFIER]]
    assert sorted(path.name for path in library.iterdir()) == ["Module1.xba", "script.xlb"]
    assert (library / "script.xlb").read_text() == f"{own}\n</library:library>"
