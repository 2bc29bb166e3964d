"""``brittle-xl new``, alone and with lab files."""

import csv
import subprocess
import sys
from pathlib import Path

import openpyxl
import pypdf
import pytest
from scipy.stats import weibull_min

from brittle_xl.cli import main
from brittle_xl.templates.catalogue import all_templates, find

DATA = Path(__file__).parent.parent / "validation" / "data"


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    """Runs a command in an empty folder, and gives its exit status and all that it printed."""
    monkeypatch.chdir(tmp_path)

    def command(words, *more):
        status = main([*words.split(), *map(str, more)])
        return status, "".join(capsys.readouterr())

    return command


def cells(path, name, **options):
    book = openpyxl.load_workbook(path, **{"data_only": True} | options)
    ((sheet, reference),) = book.defined_names[name].destinations
    found = book[sheet][reference]
    return [row[0] for row in found] if isinstance(found, tuple) else [found]


def value(path, name):
    return cells(path, name)[0].value


def test_lists_the_templates(run):
    status, printed = run("new")
    assert status == 0
    assert [line.split()[0] for line in printed.splitlines()] == [t.name for t in all_templates()]


def test_as_a_process_it_prints_all_and_leaves_the_slow_imports_out(tmp_path):
    (tmp_path / "a.csv").write_text("Strength (MPa)\n312\n287\n345\n301\n268\n329\n295\n356\n")
    command = [sys.executable, "-X", "importtime", "-m", "brittle_xl", "new", "weibull_strength"]
    done, refused = (
        subprocess.run([*command, tmp_path, "--data", tmp_path / "a.csv"], capture_output=True, text=True)
        for _ in range(2)
    )
    assert (done.returncode, refused.returncode) == (0, 2)
    assert done.stdout.endswith("weibull_strength.xlsx\n")
    assert "already exists" in refused.stderr
    slow = ("scipy.optimize", "scipy.stats", "numpy.f2py", "matplotlib", "core.fatigue", "core.lifetime")
    assert [name for name in slow if name in done.stderr] == []


def test_writes_a_copy_and_replaces_it_only_when_told(run):
    assert run("new Weibull-Strength") == (0, "Wrote weibull_strength.xlsx\n")
    modulus = weibull_min.fit(find("weibull_strength").example().columns["strengths"], floc=0)[0]
    assert value("weibull_strength.xlsx", "modulus") == pytest.approx(modulus, abs=5e-4)
    before = Path("weibull_strength.xlsx").read_bytes()
    status, printed = run("new weibull_strength . --empty")
    assert (status, Path("weibull_strength.xlsx").read_bytes()) == (2, before)
    assert "already exists" in printed
    assert run("new weibull_strength weibull_strength --empty --force")[0] == 0
    assert value("weibull_strength.xlsx", "status").startswith("Enter")


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("new weibul_strenght", "did you mean weibull_strength?"),
        ("new weibull_strength --set confidence=0.9", "--set goes with --data"),
        ("new weibull_strength --data lab.xlsx --empty", "not both"),
        ("new --data lab.xlsx", "name the template"),
        ("new weibull_strength --data none.csv", "none.csv: no such file"),
        ("new weibull_strength --data lab.xlsx", 'lab.xlsx, line 3: "strength" is "4O0"'),
        ("new weibull_strength lab.xlsx --data lab.xlsx --force", "is the data file itself"),
        ("new weibull_strength nowhere/out.xlsx --empty", "cannot be written"),
    ],
)
def test_a_refusal_is_one_line_and_writes_nothing(run, words, message):
    Path("lab.xlsx").write_text("strength\n300\n4O0\n")
    status, printed = run(words)
    assert (status, printed.count("\n")) == (2, 1)
    assert message in printed
    assert [path.name for path in Path().iterdir()] == ["lab.xlsx"]


def test_published_fit_from_a_lab_file_and_again_from_that_workbook(run):
    only = "--only specimen=C-ring --only temperature_C=1300"
    status, printed = run(f"new weibull_strength a.xlsx {only} --data", DATA / "sic_ring_inert.csv")
    assert status == 0
    assert 'Strength from "strength_MPa", in MPa' in printed
    assert printed.index("Skipped") < printed.index("Weibull modulus") < printed.index("Wrote a.xlsx")
    assert value("a.xlsx", "modulus") == pytest.approx(7.04, abs=5e-3)  # NASA TM-4699
    assert value("a.xlsx", "material") is None
    assert run("new weibull_strength b.xlsx --data a.xlsx --set stress_unit=GPa")[0] == 0
    assert value("b.xlsx", "characteristic_strength") == pytest.approx(0.2647, abs=5e-5)


def test_data_that_give_no_answer_are_written_with_status_1(run):
    Path("lab.csv").write_text("strength,censored\n300,1\n310,1\n320,1\n")
    status, printed = run("new weibull_strength out.xlsx --data lab.csv")
    assert status == 1
    assert "\nCheck " in printed
    assert value("out.xlsx", "status").startswith("Check")


def test_the_sheet_grows(run):
    Path("lab.csv").write_text("strength\n" + "".join(f"{300 + row % 97}\n" for row in range(701)))
    status, printed = run("new weibull_strength out.xlsx --data lab.csv")
    assert status == 0
    assert "701 used" in printed


def test_text_stays_text_in_the_sheet_the_plots_and_the_report(run):
    names = ["=1+1", "$x^2$", r"$\nosuch{$", "<b>&amp;", "@SUM(A1)", "-A1", "{stress_unit}", "007"]
    with Path("lab.csv").open("w", newline="") as file:
        rows = [[name, 300 + 9 * i, 3, 4, names[i % 3], None] for i, name in enumerate(names * 2)]
        header = ["id", "load (N)", "depth (mm)", "width (mm)", "origin", "rejected"]
        csv.writer(file).writerows([header, *rows, ["X", 1, 3, 4, None, "=2+2"]])
    settings = "--set span=40 --set inner_span=20 --set material==3+3 --set batch=$y^2$"
    status, printed = run(f"new flexure_bar out.xlsx --data lab.csv {settings}")
    assert status == 0
    assert "16 used, 1 rejected" in printed
    typed = cells("out.xlsx", "specimens_id", data_only=False)[: len(names)]
    assert [(cell.value, cell.data_type) for cell in typed] == [(name, "s") for name in names]
    assert value("out.xlsx", "material") == "=3+3"
    assert run("plot out.xlsx --format svg")[0] == 0
    assert list(Path().glob("*.svg"))
    assert run("report out.xlsx -o out.pdf")[0] == 0
    text = "".join(page.extract_text() for page in pypdf.PdfReader("out.pdf").pages)
    assert [name for name in [*names, "=2+2", "=3+3", "$y^2$"] if name not in text] == []


def test_running_out_of_memory_is_one_line(run, monkeypatch):
    def fill_the_memory(*arguments):
        return bytearray(2**62)

    monkeypatch.setattr("brittle_xl.labfiles.gathering.read_sources", fill_the_memory)
    status, printed = run("new weibull_strength out.xlsx --data lab.csv")
    assert (status, printed.count("\n")) == (2, 1)
    assert "out of memory" in printed
    assert not list(Path().iterdir())


def test_the_flags_that_a_question_offers_settle_it(run):
    rows = "".join(f"{value},{'ei' if value > 420 else 'on'}\n" for value in (402, 359, 466, 365, 328, 422))
    Path("lab.csv").write_text(f"Strength (MPa),Murtuma\n{rows}")
    printed = run("new weibull_strength a.xlsx --data lab.csv")[1]
    assert printed.index("--runout Murtuma=ei") < printed.index("6 rows") < printed.index("Caution")
    printed = run("new weibull_strength b.xlsx --data lab.csv --runout Murtuma=ei")[1]
    assert "sheet Import." not in printed
    assert [cell.value for cell in cells("b.xlsx", "outcomes")].count("run-out") == 2
