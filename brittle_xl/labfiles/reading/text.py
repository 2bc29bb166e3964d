"""From the bytes of a text file to rows: its encoding and its separator."""

import codecs
import csv
import re
from collections.abc import Iterator, Sequence
from itertools import islice, pairwise

from brittle_xl.cells import numbers
from brittle_xl.labfiles.reading.headers import bracketed
from brittle_xl.labfiles.reading.listings import read_listing
from brittle_xl.labfiles.reading.rows import Row, Source, is_numeric, printable, tidy
from brittle_xl.labfiles.reading.units import readings

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_WINDOWS = {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(128, 256)}
_TELLTALES = {
    "cp932": re.compile("試験|荷重|応力|強度|強さ|厚さ|ｽﾄﾛｰｸ"),
    "gb18030": re.compile("试样|载荷|应力|强度|位移|厚度"),
    "cp1251": re.compile("(?i)нагрузк|прочност|образ|напряжен|усили|мпа"),
}
"""Words of testing that show a file's code page, if they appear when it is read in that one."""
_SAMPLE = 400
_ALIGNED, _SPACES = "  ", " "
_SEPARATORS = (*"\t;|,", _ALIGNED, _SPACES)
_LOAD = re.compile(r"load|force|kraft|^[pf]\w*$", re.IGNORECASE)
_COMMA_IN_A_NAME = re.compile(r", |,[a-z]{1,3}\b(?![ _]?\w)|[(\[][^)\]]*,")
_WORD = re.compile(r'"([^"]*)"|([^ \t]+(?: +[(\[][^)\]]*[)\]])*)')


def read_text(source: Source, content: bytes, encoding: str = "") -> None:
    """Fill the source with the file's rows."""
    text = decoded(source, content, encoding).replace("\r\n", "\n").replace("\r", "\n")
    source.check_size(text.count("\n"), 0, 0)
    if len(text[:4000]) - len(printable(text[:4000].replace("\0", " "))) > 200 or text.startswith("%PDF"):
        raise source.problem("is not a text file or a workbook; export the results as CSV or .xlsx")
    if text.lstrip()[:20].lower().startswith(("<?xml", "<html", "<!doctype", "{", "[{")):
        raise source.problem("is XML, HTML or JSON; export the results as CSV or .xlsx")
    lines = printable(text).lstrip("\ufeff").split("\n")
    if read_listing(source, lines):
        return
    if declared := re.fullmatch(r'"?sep=([^"\w])"?\W*', lines[0], re.IGNORECASE):
        source.separator, lines[0] = declared[1], ""
    else:
        source.separator = _separator(
            source, [*islice((line[:20_000] for line in lines if line.strip()), _SAMPLE)]
        )
    if mark := source.separator.strip(" "):
        widest = max(line.rstrip(mark).count(mark) for line in lines) + 1
        source.check_size(0, widest, text.count(mark) + len(lines))
    count = 0
    for line, fields in _records(source, lines):
        count += len(fields)
        cells = list(map(tidy, fields))
        if cells.count(None) < len(cells):
            if not mark:
                source.check_size(0, len(cells), count)
            source.rows.append(Row(line, cells))


def decoded(source: Source, content: bytes, encoding: str) -> str:
    marked = next((name for mark, name in _MARKS if content.startswith(mark)), "")
    even, odd = content[:400:2], content[1:400:2]
    if not marked and max(even.count(0), odd.count(0)) > 0.6 * len(even) > 0:
        marked = "utf-16-le" if odd.count(0) > even.count(0) else "utf-16-be"
    if encoding := encoding or marked:
        try:
            return content.decode(encoding)
        except LookupError as problem:
            raise source.problem(f'there is no encoding "{encoding}"; try cp1252 or utf-8') from problem
        except UnicodeError as problem:
            raise source.problem(f"is damaged, or not in {encoding}; save it again as UTF-8") from problem
    try:
        return content.decode()
    except UnicodeDecodeError as problem:
        line = len(content[: problem.start + 1].splitlines())
    for name, words in _TELLTALES.items():
        if words.search(content[:20_000].decode(name, "ignore")):
            source.notes.append(
                f"Read in the code page {name}, which was recognised from the words in the file."
            )
            return content.decode(name, "replace")
    source.notes.append(
        f"Assumed Windows-1252 for letters that are not UTF-8, first on line {line}. Numbers are not"
        " affected; if names look wrong, give the code page, such as --encoding cp1251."
    )
    return content.decode(errors="surrogateescape").translate(_WINDOWS)


def _split(line: str, separator: str) -> list[str]:
    if separator == _ALIGNED:
        return re.split(r"[ \t]{2,}|\t", line.strip())
    if separator == _SPACES:
        return [quoted or bare for quoted, bare in _WORD.findall(line)]
    return next(csv.reader([line], delimiter=separator or "\0", skipinitialspace=True), [])


def _is_record(line: str, separator: str) -> bool:
    """Whether the separator parts the line into cells, with a number among them."""
    fields = [text.strip() for text in _split(line, separator)]
    return len(fields) > 1 and any(map(is_numeric, fields))


def _separator(source: Source, lines: Sequence[str]) -> str:
    """What parts most lines into cells; "" for a single column."""
    records = {mark: [line for line in lines if _is_record(line, mark)] for mark in _SEPARATORS}
    alone = [line for line in lines if is_numeric(line.strip().strip('"'))]
    _check_numbering(source, lines, alone)
    if all(map(_is_measure, set(records[_SPACES]) - set(alone))):
        alone = [line for line in lines if is_numeric(line.strip().strip('"')) or _is_measure(line)]
    if not any(records.values()):
        return next((mark for mark in "\t;," if not alone and all(mark in line for line in lines[-2:])), "")
    if alone and "," in "".join(alone) and _heads_columns(source, lines, alone):
        return ","
    counts = {mark: sum(line not in alone for line in found) for mark, found in records.items()}
    with_commas = [line for line in records[","] if line not in alone]
    if _commas_are_decimal(with_commas) and not _has_comma_header(lines, with_commas):
        counts[","] = 0
    if any(counts[mark] and mark in lines[-1] for mark in "\t;|,"):
        counts[_ALIGNED] = counts[_SPACES] = 0
    best = next(mark for mark, count in counts.items() if count >= 0.7 * max(counts.values()))
    if best in "\t;|" and counts[best] and any(best in line for line in lines[-2:]):
        return best
    return best if counts[best] > len(alone) else ""


def _check_numbering(source: Source, lines: Sequence[str], alone: Sequence[str]) -> None:
    """``1 330``, ``2 291``, ``3 402`` read as thousands, but are more likely numbered specimens."""
    firsts = [int(found[1]) for line in alone if (found := re.match(r" *(\d+) \d", line))]
    if len(alone) < 4 or len(set(firsts)) < len(alone):
        return
    counting = sum(later == first + 1 for first, later in pairwise(firsts)) >= len(firsts) / 2
    headers = lines[: lines.index(alone[0])][-1:]
    if counting and all(len(_split(header, _SPACES)) > 1 for header in headers):
        raise source.problem(
            f'"{alone[0].strip()}" may be one number or two; take the space out of each line if it is one,'
            " or use tabs or semicolons between the cells if it is two"
        )


def _commas_are_decimal(records: Sequence[str]) -> bool:
    """In ``412,5  1,52`` the spaces part the cells. In ``412, 1`` the comma does."""
    spaced = [words for words in map(str.split, records) if len(words) > 1]
    decimal = (all(is_numeric(w) and w[-1] != "," for w in words if "," in w) for words in spaced)
    return sum(decimal) > 0.7 * len(records)


def _has_comma_header(lines: Sequence[str], records: Sequence[str]) -> bool:
    """Under ``Specimen,Strength``, the line ``Bar 1,402`` is a name and a number."""
    place = lines.index(records[-1])
    headers = [line for line in lines[:place] if not any(map(is_numeric, line.replace(",", " ").split()))]
    if is_numeric(records[-1].split()[0]):
        # Spaces could part ``3 _ 2,402`` too. So only the nearest line counts, and not for ``Stress,max``.
        headers = [line for line in headers[-1:] if not _COMMA_IN_A_NAME.search(line)]
    return any(
        not re.search(r"[\t;|]|\S  +\S", line)
        and len(_split(line, ",")) == len(_split(records[-1], ","))
        and not (" " in line.partition(",")[0] and readings(_split(line, ",")[-1].strip()))
        for line in headers
    )


def _is_measure(line: str) -> bool:
    number, *unit = line.split(None, 1)
    return numbers.is_number(number) and bool(unit and readings(unit[0]))


def _heads_columns(source: Source, lines: Sequence[str], alone: Sequence[str]) -> bool:
    """Whether ``42,1`` is two cells. Under ``Strength`` or ``Strength, MPa`` it is one."""
    headers = lines[: lines.index(alone[0])][-2:]
    if not headers:
        return all("," in line for line in lines)
    if any(mark in "".join(headers) for mark in "\t;|") or re.search(r"[(\[][^)\]]*,", headers[-1]):
        return False
    names = _split(headers[-1], ",")
    if len(names) < 2:
        return False
    paired = all("," in line for line in alone) and "." in "".join(alone)
    cycles = "cycle" in names[1].lower() or (names[1] == "N" and not _LOAD.search(names[0]))
    has_unit = any(map(readings, bracketed(names[0])[1])) or (len(names[0]) > 1 and readings(names[0]))
    numbered = [line.partition(",")[0] for line in alone[:4]] == ["1", "2", "3", "4"]
    if len(names) > 2 or paired or cycles or has_unit or numbered or names[1] in ("n", "count", "Count"):
        return True
    flags = {line.rpartition(",")[2] for line in alone} == {"0", "1"} and len(alone) > 3
    if len(names[1]) == 1 and flags:  # "Time,d" is a usual header for times and their outcomes
        return True
    if readings(names[1]):
        return len(headers) > 1 and "," in headers[0] and (not names[0] or bool(readings(names[0])))
    if ", " in headers[-1] and not all(line.endswith((",0", ",1")) for line in alone):
        raise source.problem(
            f'"{alone[0]}" under "{headers[-1][:60]}" may be one number or two;'
            " take the comma out of the header if it is one, or the space after that comma if it is two"
        )
    return True


def _records(source: Source, lines: Sequence[str]) -> Iterator[tuple[int, list[str]]]:
    separator = source.separator
    if separator in (_ALIGNED, _SPACES):
        yield from ((number, _split(line, separator)) for number, line in enumerate(lines, 1))
        return
    reader = csv.reader((f"{line}\n" for line in lines), delimiter=separator or "\0", skipinitialspace=True)
    start = 1
    unclosed = (
        'a quotation mark (") is not closed, so the lines below would become part of this cell; close or '
        "remove it"
    )
    try:
        for fields in reader:
            swallowed = (part for text in fields if "\n" in text for part in text.split("\n")[1:])
            if any(
                is_numeric(part.strip()) or (separator and _is_record(part, separator)) for part in swallowed
            ):
                raise source.problem(unclosed, start)
            yield start, fields
            source.continued.update(range(start + 1, reader.line_num + 1))
            start = reader.line_num + 1
    except csv.Error as problem:
        raise source.problem(f"a cell is too long, or {unclosed}", start) from problem
