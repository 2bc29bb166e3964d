"""Finding lab files, and opening each, whatever its name says that it is."""

import glob
import os
import re
from collections.abc import Iterable, Sequence
from itertools import islice
from pathlib import Path

from brittle_xl.labfiles.reading.other_sheets import is_open_document, read_other_sheets
from brittle_xl.labfiles.reading.rows import MOST_BYTES, Source, printable
from brittle_xl.labfiles.reading.sheets import read_sheets
from brittle_xl.labfiles.reading.text import read_text
from brittle_xl.workbook.xlsx.files import FileProblemError, reading
from brittle_xl.workbook.xlsx.package import Package

_ARCHIVES = (b"PK\x03\x04", b"PK\x05\x06")
_COMPOUND = b"\xd0\xcf\x11\xe0"
WORKBOOK_MARKS = (*_ARCHIVES, _COMPOUND)
"""How a file begins if it is a workbook."""
_SUFFIXES = re.compile(r"(?i)\.(csv|tsv|txt|dat|asc|prn|tra|raw|lis|rpt|xlsx|xlsm|xls|ods)")
_PIECE = 2**20


def files_at(path: Path) -> list[Path]:
    """The data files of a folder, or those that a wildcard names, with 2 before 10; else the path itself.

    Windows leaves wildcards to the program. A folder that holds no data file is searched all the way down.
    """
    if os.path.isdir(path):  # noqa: PTH112 - Path.is_dir raises for a name that is too long
        found = _data_files(path.iterdir()) or _data_files(path.rglob("*"))
        lack = "is a folder with no data file, such as a .csv, .txt or .xlsx"
    elif re.search(r"[*?]", str(path)) and not os.path.exists(path):  # noqa: PTH110
        matches = map(Path, glob.glob(str(path).replace("[", "[[]"), recursive=True))  # noqa: PTH207
        found = [match for match in matches if match.is_file() and not match.name.startswith("~$")]
        lack = "matches no file"
    else:
        return [path]
    if not found:
        raise Source(printable(str(path)), "").problem(lack)
    return sorted(found, key=lambda file: re.sub(r"\d+", lambda n: n[0].zfill(20), str(file).casefold()))


def _data_files(paths: Iterable[Path]) -> list[Path]:
    try:
        named = (path for path in paths if _SUFFIXES.fullmatch(path.suffix) and path.name[0] not in ".~")
        return [path for path in named if path.is_file()]
    except OSError as problem:
        raise FileProblemError(f"{problem.filename}: cannot be read ({problem.strerror})") from problem


def read_sources(path: Path, sheets: Sequence[str] = (), encoding: str = "") -> list[Source]:
    """A text file, or the sheets of a workbook. At least one has rows."""
    source = Source(printable(path.name or str(path)), path.stem)
    content = file_content(path, Source(printable(str(path)), ""))
    if content.startswith(_COMPOUND) or (content.startswith(_ARCHIVES) and is_open_document(content)):
        sources = read_other_sheets(content, source, sheets)
    elif content.startswith(_ARCHIVES):
        sources = read_sheets(Package(path), source.label, sheets)
    else:
        read_text(source, content, encoding)
        sources = [source]
    if not any(found.rows for found in sources):
        raise source.problem("is empty; export the results again")
    if len(sources) == 1 and sources[0].is_sheet:
        sources[0].name += f" {path.stem}"
    return sources


def file_content(path: Path, source: Source) -> bytes:
    with reading(source.problem), path.open("rb") as file:
        large = path.stat().st_size > MOST_BYTES
        pieces = iter(lambda: file.read(_PIECE), b"")  # a pipe has no size, so the reading is bounded too
        content = b"" if large else b"".join(islice(pieces, MOST_BYTES // _PIECE + 1))
    if large or len(content) > MOST_BYTES:
        raise source.problem(f"is over the limit of {MOST_BYTES // 10**6} MB; keep only the results")
    return content
