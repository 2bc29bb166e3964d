"""Ordinary formulas, against what Excel documents. LibreOffice agrees wherever it follows Excel's rule."""

import math
import random

import pytest

from brittle_xl import CellError
from brittle_xl.workbook.calculate import calculate
from brittle_xl.workbook.engine.ordinary import checked_functions
from brittle_xl.workbook.xlsx.address import Area
from brittle_xl.workbook.xlsx.formulas import without_addin_prefixes
from brittle_xl.workbook.xlsx.number_format import formatted
from tests.workbook.books import workbook

DATA = {
    "A1": [1, None, 3, "x"],
    "B1": [10, 20, 30, 40],
    "C1": ["apple", "pear", None, "Apple"],
    "D1": [5, '=""', "=1/0", 7],
}
NAMES = {"mixed": "Data!$A$1:$A$4", "double": "2*Data!$B$1:$B$4", "left_of": "Data!XFD1"}
NA = "#N/A"

ARRAYS = [
    ('IF(ISNUMBER(mixed),mixed*2,"")', [[2], [""], [6], [""]]),
    ('IFERROR(LN(mixed),"e")', [[0], ["e"], [math.log(3)], ["e"]]),
    ('IF(C1:C4="pear",mixed,"r")', [["r"], [0], ["r"], ["r"]]),
    ("mixed&C1:C4", [["1apple"], ["pear"], ["3"], ["xApple"]]),
    ("ISBLANK(mixed)", [[False], [True], [False], [False]]),
    ("ROUND(B1:B2/7,1)", [[1.4], [2.9]]),
    ('TEXT(B1:B2/7,"0.0")', [["1.4"], ["2.9"]]),
    ("B1:B2*{1,2}", [[10, 20], [20, 40]]),
    ("B1:B3+B1:B2", [[20], [40], [NA]]),
    ("B1:B4", [[10], [20]]),
    ("A1:B2", [[1, 10, NA], [0, 20, NA], [NA, NA, NA]]),
    ("{1,2}", [[1, 2, NA], [1, 2, NA]]),
    ("B1:B2", [[10, 10], [20, 20], [NA, NA]]),
    ("7", [[7, 7], [7, 7]]),
    ("CHOOSE({1,2},B1:B2,C1:C2)", [[10, "apple"], [20, "pear"]]),
    ("ROW(B3:B4)-ROW(B3)", [[0], [1]]),
    ("LARGE(B1:B4,{1;3})", [[40], [20]]),
    ("VLOOKUP(B1:B2,B1:C4,2,FALSE)", [["apple"], ["pear"]]),
    ("COUNTIF(C1:C4,C1:C2)", [[2], [1]]),
    ('COUNTIF(B1:B4*2,">1")', [["#VALUE!"]]),
    ("INDEX(A1:C2,0,2)", [[10], [20]]),
    ("INDEX(B1:B4,{2;1})", [[20], [10]]),
    ("MATCH(TRUE,ISERROR(D1:D4),0)", [[3]]),
    ('MAX(IF(C1:C4="apple",B1:B4))', [[40]]),
    ("SUM(IF(ISNUMBER(D1:D4),D1:D4))", [[12]]),
    ("MMULT(TRANSPOSE(B1:B2),B3:B4)", [[1100]]),
    ("_xlfn._xlws.SORT(B1:B2,,-1)", [[20], [10]]),
    ("_xlfn._xlws.FILTER(B1:B4,ISNUMBER(mixed))", [[10], [30]]),
    ("_xlfn.LET(_xlpm.x,B1:B2,_xlpm.y,_xlpm.x+1,_xlpm.y*2)", [[22], [42]]),
    ('_xlfn.XLOOKUP({"pear";"fig"},C1:C4,B1:B4,"none")', [[20], ["none"]]),
    ("_xlfn.XLOOKUP({6;0;9},{8;2;5},{1;2;3},,-1)", [[3], [NA], [1]]),
    ('_xlfn.XLOOKUP({6;0;9},{8;2;5},{1;2;3},"none",1)', [[1], [2], ["none"]]),
    ('_xlfn.XLOOKUP("APPLE",C1:C4,A1:B4,,,-1)', [["x", 40]]),
    ("_xlfn.XLOOKUP(7,D1:D4,B1:B4,,,)", [[40]]),
    ("_xlfn.XLOOKUP(7,D1:D4,B1:B3)", [["#VALUE!"]]),
    ('_xlfn.XMATCH({"p*";"pear"},C1:C4,)', [[NA], [2]]),
    ('_xlfn.XMATCH("p*",C1:C4,2)', [[2]]),
    ("_xlfn.XMATCH(25,B1:B4,1,2)", [[3]]),
    ("_xlfn.HSTACK(B1:B2,7)", [[10, 7], [20, NA]]),
    ("_xlfn.VSTACK(B1:C1,D3)", [[10, "apple"], ["#DIV/0!", NA]]),
    ('_xlfn._xlws.FILTER(B1:B4,B1:B4>50,"none")', [["none"]]),
    ("_xlfn._xlws.FILTER(B1:B4,B1:B4>50,)", [["#CALC!"]]),
    ("_xlfn._xlws.FILTER(B1:B4,D1:D4>5)", [["#DIV/0!"]]),
    ("_xlfn._xlws.FILTER(A1:C1,{1,0,1})", [[1, "apple"]]),
    ('_xlfn._xlws.SORT({"b";3;TRUE;"A";1},,,)', [[1], [3], ["A"], ["b"], [True]]),
    ("_xlfn._xlws.SORT(mixed,,-1)", [["x"], [3], [1], [0]]),
    ("_xlfn._xlws.SORT({3,1;2,5},2,-1)", [[2, 5], [3, 1]]),
    ("_xlfn._xlws.SORT({3,1;2,5},,,TRUE)", [[1, 3], [5, 2]]),
    ("_xlfn.UNIQUE(C1:C4,,)", [["apple"], ["pear"], [0], [NA]]),
    ("_xlfn.UNIQUE({1;2;1;3},,TRUE)", [[2], [3]]),
    ("_xlfn.SEQUENCE(2,,,5)", [[1], [6]]),
    ("_xlfn.SEQUENCE(,2.7,0,)", [[0, 1]]),
    ("ROUND(LINEST({1,3,2,6},,,TRUE),9)", [[1.4, -0.5]]),
    ("ROUND(TREND({1,3,2,6},{1,2,3,4;1,0,0,1},{5,0;1,1}),9)", [[7, 0]]),
]

PLAIN = [
    ("SUM(A4)", 0),
    ("AVERAGE(A2,4)", 4),
    ("COUNT(D1:D4)", 2),
    ("COUNT(1/0,1)", 1),
    ("COUNTA(D1:D4)", 4),
    ("COUNTBLANK(A:A)", 1_048_573),
    ("SUM(B:B)", 100),
    ("ROWS(B:B)", 1_048_576),
    ("SUM(D1:D4)", "#DIV/0!"),
    ("SUM(double)", 200),
    ("SUMPRODUCT(--ISNUMBER(mixed))", 2),
    ('SUMIF(C1:C4,"apple",B1)', 50),
    ('VLOOKUP("P*R",C1:D4,1,0)', "pear"),
    ('VLOOKUP(30,B1:C4,2,0)&"x"', "x"),
    ("VLOOKUP(25,B1:C4,2)", "pear"),
    ("VLOOKUP(25,B1:C4,2,)", NA),
    ("VLOOKUP(A2,A1:B4,2,0)", NA),
    ("VLOOKUP(10,B1:C4,3,0)", "#REF!"),
    ("HLOOKUP(10,A1:C3,2,0)", 20),
    ("MATCH(9E+307,mixed)", 3),
    ("MATCH(2,{3,2,1},-1)", 2),
    ('LOOKUP(2,1/(C1:C4="apple"),B1:B4)', 40),
    ("INDEX(B1:B4,5)", "#REF!"),
    ("INDEX({1,2,3},2)", 2),
    ("SUM(B1:INDEX(B1:B4,3))", 60),
    ("SUM(OFFSET(B1,1,0,2))", 50),
    ("SUM(A1:B2 B2:B4)", 20),
    ('INDIRECT("Data!B"&2)', 20),
    ("IF(FALSE,1)", False),
    ("IF(TRUE,1,1/0)", 1),
    ('IF("#N/A"="x",1,ISNA(#N/A))', True),
    ("_xlfn.IFS(FALSE,1,TRUE,2)", 2),
    ('_xlfn.SWITCH(2,1,"a",2,"b")', "b"),
    ("A2", 0),
    ('AND(A2=0,A2="",0.1+0.2=0.3,"a"<"B","a">9)', True),
    ('""+1', "#VALUE!"),
    ('"3"+"50%"', 3.5),
    ('"1:30"*24', 1.5),
    ("-2^2", 4),
    ("(-8)^(1/3)", "#NUM!"),
    ("1E+308*10", "#NUM!"),
    ("FLOOR(0.3,0.1)", 0.3),
    ("ROUND(2.675,2)", 2.68),
    ('1/3&""', "0.333333333333333"),
    ('1E-22&""', "1E-22"),
    ("LEFT(0.1+0.2,9)", "0.3"),
    ('_xlfn.TEXTJOIN(",",TRUE,mixed,0.1+0.2)', "1,3,x,0.3"),
    ("DATE(2024,2,29)", 45351),
    ("DATE(9999,12,31)", 2_958_465),
    ("DATE(9999,12,32)", "#NUM!"),
    ("DATE(1900,1,-1)", "#NUM!"),
    ("DATE(-1,30,1)", "#NUM!"),
    ("_xlfn.NORM.S.INV(0.975)", 1.959963984540054),
    ("AND(NOW()>=TODAY(),NOW()<TODAY()+1,TODAY()>46000)", True),
    ("AND(RAND()>=0,RAND()<1,RANDBETWEEN(3,3)=3)", True),
    ('SUM("3",TRUE,{TRUE,"5",1})', 5),
    ('COUNTIF(C:C,"<>apple")', 1_048_574),
    ('COUNTIFS(C:C,"",B:B,">0")', 1),
    ('SUMIF(B1:B4,">15",)', 90),
    ('SUMPRODUCT(--(C:C="apple"),B:B)', 50),
    ('_xlfn.NUMBERVALUE("1,5",",")', 1.5),
    ('IF(SUMPRODUCT(--(C:C="apple"))>1,"twice","")', "twice"),
    ('LOOKUP(2,1/(B:B<>""),B:B)', 40),
    ("nothing+1", "#NAME?"),
    ("Elsewhere!A1", "#REF!"),
]


def comparable(cell):
    return str(cell) if isinstance(cell, CellError) else cell


@pytest.mark.parametrize(("formula", "expected"), ARRAYS)
def test_array_formula(formula, expected):
    area = Area("Data", 11, 6, 11, 6).resized(len(expected), len(expected[0]))
    place = f"{area.corner}:{area.name.rpartition(':')[2]}"
    rows = calculate(workbook(DATA | {place: f"={formula}"}, NAMES)).rows(area)
    assert [list(map(comparable, row)) for row in rows] == expected


@pytest.mark.parametrize(("formula", "expected"), PLAIN)
def test_plain_formula(formula, expected):
    result = comparable(calculate(workbook(DATA | {"F9": f"={formula}"}, NAMES)).cell("Data", "F9"))
    assert result == (pytest.approx(expected, rel=1e-13) if isinstance(expected, float) else expected)
    assert isinstance(result, bool) == isinstance(expected, bool)


def test_a_plain_formula_intersects_a_range_with_its_own_row():
    cells = {"F2": "=B1:B4*2", "F3": "=SUM(B1:B4*2)", "C9": "=SUM(B1:B4*2)", "F4:F4": "=_xlfn.SINGLE(B:B)"}
    calculation = calculate(workbook(DATA | cells))
    assert [calculation.cell("Data", name) for name in ("F2", "F3", "F4")] == [40, 60, 40]
    assert "array formula" in calculation.cell("Data", "C9").reason


def test_a_long_run_at_the_end_of_an_array_gives_what_each_cell_would():
    ends = {"A1": [2, "x", *[True] * 40, 1], "B1": [3, 1, *['=""'] * 41]}
    tests = {"C1:C43": "=A1:A43=TRUE", "D1:D43": '=IFERROR(B1:B43*2,"none")', "E1:E43": "=A1:A43*(B1:B43<>3)"}
    rows = calculate(workbook(ends | tests)).rows(Area.parse("Data", "C1:E43"))
    expected = [[False, 6, 0], [False, 2, "#VALUE!"], *[[True, "none", 1]] * 40, [False, "none", 1]]
    assert [list(map(comparable, row)) for row in rows] == expected


def test_a_name_that_ends_at_a_fixed_cell_still_follows_its_caller():
    names = {"rest": "INDEX(Data!$B$1:$B$4,ROW()):Data!$B$4"}
    calculation = calculate(workbook(DATA | {"F1": ["=SUM(rest)"] * 4}, names))
    assert calculation.rows(Area.parse("Data", "F1:F4")) == [[100], [90], [70], [40]]


def test_a_relative_name_follows_its_caller():
    assert calculate(workbook(DATA | {"C3": "=left_of"}, NAMES)).cell("Data", "C3") == 30


def test_dates_count_from_1904_when_the_workbook_says_so():
    def prepare(book):
        book.epoch = book.epoch.replace(year=1904, month=1, day=1)

    cells = {"A1": ["=DATE(1904,1,2)", '=TEXT(1,"yyyy-mm-dd")', "=YEAR(366)"]}
    rows = calculate(workbook(cells, prepare=prepare)).rows(Area.parse("Data", "A1:A3"))
    assert rows == [[1], ["1904-01-02"], [1905]]


def test_any_arguments_give_a_value_or_an_error():
    chooser = random.Random(5)
    pool = ["1", "0", "-2.5", "3", "1E+300", '"x"', '""', "TRUE", "", "A2", "mixed", "A1:D4", "1/0", "{1,2}"]
    names = checked_functions()
    formulas = [
        f"={name}({','.join(chooser.choices(pool, k=chooser.randrange(5)))})"
        for name in names
        for _ in range(6)
    ]
    cells = {f"F{row}:G{row}" if row % 2 else f"F{row}": text for row, text in enumerate(formulas, 10)}
    calculation = calculate(workbook(DATA | cells, NAMES))
    for cell in calculation.values("Data")[6].values():
        assert isinstance(cell, str | bool | CellError) or math.isfinite(cell)
    assert calculate(calculation.to_bytes()).failures


@pytest.mark.parametrize(
    ("value", "code", "expected"),
    [
        (1234.567, "#,##0.00", "1,234.57"),
        (0.000123, "0.00E+00", "1.23E-04"),
        (99999.0, "0.0E+0", "1.0E+5"),
        (12345.0, "##0.0E+0", "12.3E+3"),
        (-0.01, "0.0", "0.0"),
        (0.5, "#.##", ".5"),
        (0.1234, "0.0%", "12.3%"),
        (-5.0, "0;(0)", "(5)"),
        (0.0, '0;-0;"nil"', "nil"),
        (1 / 3, "General", "0.333333333"),
        (1234567.0, '0.0,,"M"', "1.2M"),
        (7.0, "000", "007"),
        (2.675, "0.00", "2.68"),
        (5000.0, "[<100]0.0;[<10000]0;0.0E+0", "5000"),
        (45000.75, "yyyy-mm-dd hh:mm:ss", "2023-03-15 18:00:00"),
        (45000.0, "d mmm yy", "15 Mar 23"),
        (1.5, "[h]:mm", "36:00"),
        (0.6, "h:mm AM/PM", "2:24 PM"),
        ("abc", "0.0", "abc"),
    ],
)
def test_number_format(value, code, expected):
    assert formatted(value, code) == expected


@pytest.mark.parametrize(
    ("saved", "bare"),
    [
        ("=[1]!WEIBULL_MLE(A1:A9)", "=WEIBULL_MLE(A1:A9)"),
        ("=1+brittle_xl.xlam!weibull_mle( A:A )", "=1+WEIBULL_MLE( A:A )"),
        (r"='C:\Zoë''s (x86)\brittle_xl.xlam'!WEIBULL_MLE(A1)&A2", "=WEIBULL_MLE(A1)&A2"),
        ('="é[1]!WEIBULL_MLE("&_xludf.BRITTLE_VERSION()', '="é[1]!WEIBULL_MLE("&BRITTLE_VERSION()'),
        ("[1]!BRITTLE_VERSION()&S!#REF!", "BRITTLE_VERSION()&S!#REF!"),
        ("=other.xlam!THEIRS(_xlfn.STDEV.S([1]Sheet1!A1))", None),
        ('=[1]!WEIBULL_MLE("', None),
        ("", None),
    ],
)
def test_addin_prefixes_are_removed_and_nothing_else(saved, bare):
    assert without_addin_prefixes(saved) == (bare or saved)
