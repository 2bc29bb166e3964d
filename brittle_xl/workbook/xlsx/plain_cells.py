"""A sheet's numbers and empty results, read straight from its text.

They are nine tenths of a template's cells, and an XML parser takes four times as long over each.
"""

import re

from brittle_xl.workbook.xlsx.address import LAST_COLUMN, LAST_ROW, column_number
from brittle_xl.workbook.xlsx.book import Columns

_NUMBER = r"-?[0-9]{1,30}(?:\.[0-9]{1,30})?(?:[eE][-+]?[0-9]{1,2})?"
_CELL = re.compile(
    r'<c r="([A-Z]{1,3})([1-9][0-9]{0,6})"(?: s="[0-9]+")?'
    rf'(?: t="str"><v>()</v></c>|><v>({_NUMBER})</v></c>|/>)'
    r'(?=<c r="|</row>)'  # a cell without a name takes its place from the one before it, which must stay
)
_PIECE = 500_000


def take_plain_cells(xml: bytes, values: Columns) -> bytes:
    """Put those cells into ``values``, and give the rest. The XML must be as from `Package.plain_xml`."""
    rest, start = [], 0
    while start < len(xml):
        end = xml.find(b"<row ", start + _PIECE)
        end = len(xml) if end < 0 else end
        rest.append(_take(xml[start:end].decode(), values).encode())
        start = end
    return b"".join(rest)


def _take(text: str, values: Columns) -> str:
    parts = _CELL.split(text)
    columns, rows = list(map(column_number, parts[1::5])), list(map(int, parts[2::5]))
    if max(columns, default=0) > LAST_COLUMN or max(rows, default=0) > LAST_ROW:
        raise ValueError("a cell lies outside the sheet")
    for column, row, empty, number in zip(columns, rows, parts[3::5], parts[4::5], strict=True):
        if number:
            values[column][row] = float(number)
        elif empty is not None:
            values[column][row] = ""
    return "".join(parts[::5])
