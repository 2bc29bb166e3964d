"""However a text file is saved, it gives the same numbers, or a message that names the cause."""

import random
import re

import pytest

from brittle_xl.labfiles import import_files, importer
from brittle_xl.labfiles.reading import files
from brittle_xl.workbook.xlsx.files import FileProblemError
from tests.labfiles.bench import BARS, CYCLES, DYNAMIC, STATIC, STRENGTH

CLEAN = "Specimen,Load (N),Thickness (µm)\nA1,1412.5,1520\nA2,398,1480.5\nA3,455.25,1510\nA4,371,1395\n"
BARS_READ = {
    "bars_id": ["A1", "A2", "A3", "A4"],
    "loads": [1412.5, 398, 455.25, 371],
    "thicknesses": [1520, 1480.5, 1510, 1395],
}
GERMAN = CLEAN.replace(",", ";").replace(".", ",")
HEADER, BODY = CLEAN.split("\n", 1)
SAME = {
    **{
        code: CLEAN.encode(code)
        for code in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252")
    },
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "tabs": CLEAN.replace(",", "\t"),
    "spaces": CLEAN.replace(",", " "),
    "aligned": CLEAN.replace(",", "    ").replace("Load", "Fracture load"),
    "spaces and decimal commas": GERMAN.replace(";", "  "),
    "bars": "".join(f"| {line.replace(',', ' | ')} |\n" for line in [HEADER, "---,---,---", *BODY.split()]),
    "decimal commas": GERMAN,
    "thousands points": GERMAN.replace("1412", "1.412").replace("1520", "1.520"),
    "thousands spaces": GERMAN.replace("1412", "1\u00a0412"),
    "thousands commas": CLEAN.replace("1412.5", '"1,412.5"'),
    "sep line": f"sep=;\n{GERMAN}",
    "padding": CLEAN.replace(",", " , ").replace("\n", ",,\n"),
    "full width": CLEAN.replace("398", "\uff13\uff19\uff18"),
    "titles": f"Bend tests, lot 7\nExported,2024-03-01\nHumidity,45\n\n{CLEAN}",
    "comments": f"# rig 2\n# {HEADER}\n{BODY}# end\nTested in air, by hand\n".replace(", by", " by"),
    "groups": f",Measured,\n{CLEAN}",
    "unit line": f"SPECIMEN,LOAD,THICKNESS\n-,N,um\n{BODY}",
    "bracketed unit line": f"Specimen,Load,Thickness\n,[N],(microns)\n{BODY}",
    "two-line names": f'Specimen,"Load\n(N)","Thickness\n(µm)"\n{BODY}',
    "snake case": f"specimen_id,max_force_N,thickness_um\n{BODY}",
    "slashes": f"Sample,Fmax / N,Thickness in µm\n{BODY}",
    "units in cells": re.sub(r"(A\d,[\d.]+)", r"\1 N", CLEAN.replace(" (N)", "")),
    "order": "".join(",".join(line.split(",")[::-1]) + "\n" for line in [*CLEAN.splitlines(), "Total,9,9"]),
    "empty rows": CLEAN.replace("A3", "\n,,\n  \nA3") + ",,\n\n",
    "repeated header": CLEAN.replace("A3", f"{HEADER}\nA3"),
    "mean": CLEAN + "Mean,659.2,1476\n",
    "statistics": CLEAN
    + "\nn,4,4\nAverage:,659.2,1476\ns,503,57\nStd. dev.,503,57\nMin,371,1395\nCoV (%),76,4\n",
    "short statistics": CLEAN + "x,659,1476\ns,503,57\nν,76,4\n",
    "more statistics": CLEAN + "Mean value,659,1476\n95% CI,80,9\n\nWeibull modulus,2.1,\n",
    "statistics beside": CLEAN.replace("m)\n", "m),,,\n").replace("1520\n", "1520,,Mean,659\n"),
    "unit column": re.sub(r"(A\d,[\d.]+)", r"\1,N", CLEAN.replace(" (N)", ",Unit")),
    "subtotal": CLEAN.replace("A3", "Batch mean,905,1500\nA3"),
    "a total by another name": CLEAN + "All,2636.75,5905.5\n",
    "untested": CLEAN + "A5,,\nA6,n/a,-\n",
}


@pytest.mark.parametrize("content", SAME.values(), ids=SAME)
def test_same_as_the_clean_file(lab, content):
    assert lab(BARS, content) == BARS_READ
    assert lab.settings == {"load_unit": "N", "length_unit": "µm", "overhang": 2540}


@pytest.mark.parametrize(
    ("variant", "said"),
    [
        ("titles", 'Skipped lines 1-3, above the header: "Bend tests, lot 7"'),
        ("mean", 'Skipped line 6, a mean, total or the like: "Mean, 659.2, 1476"'),
        ("statistics", "Skipped lines 7-12, a mean"),
        ("untested", 'Skipped lines 6-7, with no result: "A5"'),
        ("repeated header", "Skipped line 4, a comment or a repeated header"),
        ("comments", "Skipped line 8, text below the table"),
        ("empty rows", "Skipped lines 4-6: empty"),
        ("cp1252", "Assumed Windows-1252"),
    ],
)
def test_nothing_is_dropped_in_silence(lab, variant, said):
    lab(BARS, SAME[variant])
    assert said in lab.said


@pytest.mark.parametrize(
    "text",
    [
        "412.5\n398\n1455.25\n",
        "412,5\n398\n1455,25\n",
        "Strength\n412,5\n398,0\n1455,25\n",
        "Strength, MPa\n412,5\n398,0\n1455,25\n",
        "Lot 7, dry\nStrength\nMPa\n412,5\n398,0\n1455,25\n",
        "Fracture strength\n412,5\n398\n1 455,25\n",
        "Strength\n412.5\n398\n1,455.25\nMean 755.25\n",
        "Strength\n412.5\n398\n1455.25\nMean,755.25\n",
        "Strength\n412.5 MPa\n398 MPa\n1455.25 MPa\n",
        "Strength\nMPa\n412.5\n398\n1455.25\n",
        "Lot 7, dry\nStrength\n412,5\n398,0\n1455,25\n",
        "MPa\n412.5\n398\n1455.25\n",
    ],
)
def test_a_single_column_is_not_split(lab, text):
    assert lab(STRENGTH, text) == {"strengths": [412.5, 398, 1455.25]}


@pytest.mark.parametrize("header", ["Name,Strength", "Specimen no,Max Stress (MPa)", "test id,max stress"])
@pytest.mark.parametrize("name", ["{} _ 2", "1 - {}", "1 {}", "1 10{}"])
@pytest.mark.parametrize("values", [[330.3, 291.5, 402.7], [330, 291, 402]])
def test_the_end_of_a_name_is_not_the_thousands_of_a_strength(lab, header, name, values):
    rows = [f"{name.format(row)},{value}" for row, value in enumerate(values, 1)]
    assert lab(STRENGTH, "\n".join([header, *rows]))["strengths"] == values


@pytest.mark.parametrize("header", ["Lot 7, dry\nNo Stress", "No Stress,max", "No Strength,MPa"])
def test_a_comma_in_a_title_or_a_name_does_not_split_decimals(lab, header):
    assert lab(STRENGTH, f"{header}\n1 33,25\n2 29,15\n3 40,75\n")["strengths"] == [33.25, 29.15, 40.75]


@pytest.mark.parametrize("header", ["", "Specimen Strength", "Sample Stress (MPa)", "No Strength\n- MPa"])
@pytest.mark.parametrize("rows", [(1, 2, 3, 4), (11, 12, 14, 15)])
def test_a_row_number_is_not_the_thousands_of_a_strength(lab, header, rows):
    body = "".join(f"{row} {value}\n" for row, value in zip(rows, (330, 291, 402, 355), strict=True))
    with pytest.raises(FileProblemError, match="may be one number or two"):
        lab(STRENGTH, f"{header}\n{body}")


@pytest.mark.parametrize(
    ("header", "thousands"),
    [("Strength (MPa)", (1, 2, 3, 4)), ("Fracture strength", (1, 2, 1, 2)), ("Max stress", (2, 5, 9, 30))],
)
def test_a_column_of_thousands_with_spaces_is_read(lab, header, thousands):
    body = "".join(f"{first} 250\n" for first in thousands)
    assert lab(STRENGTH, f"{header}\n{body}")["strengths"] == [1000 * first + 250 for first in thousands]


def test_whole_numbers_round_a_comma_are_two_cells_under_two_headers(lab):
    assert lab(STRENGTH, "strength,failed\n42,1\n41,0\n") == {
        "strengths": [42, 41],
        "outcomes": ["failed", "run-out"],
    }
    for header in ("Specimen, Strength", "Specimen,MPa"):
        assert lab(STRENGTH, f"{header}\n1,412.5\n2,398.0\n")["strengths"] == [412.5, 398]
    with pytest.raises(FileProblemError, match=r'"1,412" under .* may be one number or two'):
        lab(STRENGTH, "Specimen, Strength\n1,412\n2,398\n")
    assert lab(CYCLES, "S,N\n300,120\n250,950\n") == {"stresses": [300, 250], "lives": [120, 950]}


@pytest.mark.parametrize("title", ["Lot 7,,\n\n", "Stress\n", "Operator: none\n", ",Values,\n"])
def test_a_header_that_is_partly_units_is_not_the_unit_line_of_a_title(lab, title):
    assert lab(CYCLES, f"{title}stress,kilocycles,R\n300,1.5,0\n")["lives"] == [1500]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (CLEAN.replace("398", "39B"), r'lab.csv, line 3: "Load \(N\)" is "39B": not a number; correct it'),
        (CLEAN.replace("1412.5", "n/a"), 'line 2: .* is "n/a": fill it in'),
        (CLEAN.replace("1412.5", "slipped").replace("1520", ""), 'line 2: .* is "slipped"'),
        (CLEAN.replace("398", "NaN"), 'line 3: .* is "NaN": not a number'),
        (CLEAN.replace("398", "1e999"), "line 3: .* not a number"),
        (CLEAN.replace("398", "#DIV/0!"), "line 3: .* is #DIV/0!"),
        (CLEAN.replace("398", "-398"), "line 3: .* must be above 0"),
        (CLEAN.replace("398", ">398"), "line 3: .* cannot be a run-out"),
        (CLEAN.replace("398", "398 mm"), 'line 3: .* "mm" is the unit of a length'),
        (CLEAN.replace("1412.5", "1,412.5"), "line 2: .* has 4 cells, but the header has 3"),
        (CLEAN.replace("A2", '"A2'), "line 3: a quotation mark"),
        (CLEAN.replace("A2", '"A2').replace("A4", 'A4"'), "line 3: a quotation mark"),
        (GERMAN.replace("455,25", "455.25"), 'line 4: .* "1412,5" on line 2 has a decimal comma'),
        ("Load;Thickness\n1.412;2\n1.398;2\n", "line 2: .* 1.412 or 1412; give --decimal"),
        ('Load,Thickness\n"1,412",2\n998,2\n', "line 2: .* 1412 or 1.412; give --decimal"),
        (CLEAN.replace(",", " ").replace("A2", "A 2"), "line 3: .* so use tabs"),
        (CLEAN + ",659.2,1476\n", "line 6: .* is the mean of the rows above"),
        (CLEAN + ",2636.75,5905.5\n", "line 6: .* is the total of the rows above"),
        (f"Load\n1\n2\n3\n{CLEAN}", "line 1: .* starts a table above"),
        (CLEAN + "\nDesign load,120,1\n", "line 7: .* may be a statistic"),
        (f"Outer span,40\n{CLEAN}Outer span,20\n{CLEAN}", "line 7: .* starts another block"),
        (HEADER, "has no rows of data"),
        ("\n \n", "is empty"),
        (bytes(range(256)) * 20, "is not a text file"),
        ("<html><table>", "is XML, HTML or JSON"),
        (CLEAN.encode("utf-16")[:-1], "is damaged, or not in utf-16"),
        (b"\xd0\xcf\x11\xe0 old", "is damaged"),
        (b"PK\x03\x04 cut", "damaged or cut short"),
    ],
    ids=lambda value: str(value)[-24:],
)
def test_refusal_names_the_cause(lab, content, message):
    with pytest.raises(FileProblemError, match=message):
        lab(BARS, content)


@pytest.mark.parametrize(
    "text",
    [
        "41O.2\n398\n455\n",
        "Strength\n41O.2\n398\n",
        "Strength\n398\n455\nslipped\n",
        "Strength\n398\nabout 400\n",
    ],
)
def test_a_bad_first_or_last_value_is_no_title_or_footer(lab, text):
    with pytest.raises(FileProblemError, match="not a number"):
        lab(STRENGTH, text)


def test_specimens_that_only_look_like_summaries_are_kept(lab):
    text = "operator,id,strength,outcome,remark\nMax,N,301,F,\nMax,S,322,S,\nMax,#3,340,S,average\n"
    assert lab(STRENGTH, text)["strengths"] == [301, 322, 340]
    assert lab(STRENGTH, "strength\n280\n300\n350\n310\n")["strengths"] == [280, 300, 350, 310]
    assert "Kept line 5" in lab.said


def test_the_decimal_separator_comes_from_the_file_or_the_user(lab):
    assert lab(BARS, "Load;Thickness\n1,412;1,5\n1,398;2\n")["loads"] == [1.412, 1.398]
    assert lab(BARS, "Load;Thickness\n1.412;1,5\n1.398;2\n")["loads"] == [1412, 1398]
    assert 'Read "1.412" in "Load" as 1412' in lab.said
    assert lab(BARS, "Load;Thickness\n1.412;2\n", decimal=",")["loads"] == [1412]
    assert lab(BARS, "Load,Thickness\n1.412,2\n")["loads"] == [1.412]


def test_a_code_page_can_be_named(lab):
    content = "id,strength\nШип,300\n".encode("cp1251")
    assert lab(STRENGTH, content, encoding="cp1251")["specimens_id"] == ["Шип"]
    with pytest.raises(FileProblemError, match='no encoding "cp9"'):
        lab(STRENGTH, content, encoding="cp9")


def test_files_that_cannot_be_opened(tmp_path):
    (tmp_path / "a.csv").write_text("strength\n1\n")
    for names, message in (
        (["b.csv"], "no such file"),
        (["*.txt"], "matches no file"),
        (["a.csv"] * 2, "given twice"),
    ):
        with pytest.raises(FileProblemError, match=message):
            import_files(STRENGTH, [tmp_path / name for name in names])


def test_limits(lab, monkeypatch):
    with pytest.raises(FileProblemError, match="over the limit of 250,000"):
        lab(STRENGTH, "1\n" * 250_001)
    with pytest.raises(FileProblemError, match="1,001 columns"):
        lab(STRENGTH, "1," * 1000 + "1\n")
    monkeypatch.setattr(importer, "MOST_ROWS", 3)
    with pytest.raises(FileProblemError, match="to 4 rows, over a template's limit of 3"):
        lab(BARS, CLEAN)
    monkeypatch.setattr(files, "MOST_BYTES", 20)
    with pytest.raises(FileProblemError, match=r"over the limit of \d+ MB"):
        lab(BARS, CLEAN)


def test_any_text_gives_content_or_a_refusal(lab):
    pieces = [
        "strength",
        "Load (N)",
        "t",
        "stress",
        "rate",
        "time",
        "cycles",
        "failed",
        "valid",
        "rejected",
        "inert",
    ]
    pieces += [
        "1",
        "0",
        "2,5",
        "1.234",
        "1e308",
        "1e-320",
        ">3",
        "1:02",
        "5 MPa/s",
        "9 GPa",
        "x",
        "Mean",
        "",
        "-",
    ]
    pieces += ['"', "(", "#N/A", "\0", "=A1", "MPa", "span", "(h:mm:ss)", "#", "  "]
    generator, read = random.Random(7), 0
    for _ in range(1500):
        width, mark = generator.randint(1, 4), generator.choice(",;\t |")
        rows = [generator.choices(pieces[: generator.choice([11, 40])], k=width)]
        rows += [generator.choices(pieces[11 : generator.choice([12, 18, 40])], k=width) for _ in range(4)]
        template = generator.choice([STRENGTH, STRENGTH, BARS, DYNAMIC, STATIC])
        try:
            columns = lab(template, "\n".join(map(mark.join, rows)))
        except FileProblemError:
            continue
        read += 1
        assert all(abs(c) < float("inf") for cells in columns.values() for c in cells if isinstance(c, float))
    assert read > 20
