"""The zip archive of an .xlsx file: opened within limits, and written again with some parts replaced."""

import codecs
import io
import posixpath
import zipfile
import zlib
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any
from urllib.parse import unquote

from lxml import etree

from brittle_xl.workbook.xlsx.files import FileProblemError, reading

MOST_BYTES = 1_000_000_000
"""The largest workbook, packed or unpacked. A full column of numbers unpacks to about 80 MB."""
MOST_PARTS = 20_000
MOST_INFLATION = 200
"""Sheets pack 5 to 50 times. This ratio applies only beyond `_SMALL` unpacked bytes."""
_SMALL = 20_000_000

_LARGE = 2_000_000
"""A part of more bytes is packed quickly rather than tightly."""

_OLE = b"\xd0\xcf\x11\xe0"
_MEND = "open it in Excel and save it as .xlsx"
SAFE_XML = {"resolve_entities": False, "no_network": True, "remove_comments": True, "remove_pis": True}


class Package:
    """The parts of one workbook file. ``label`` names it in messages."""

    def __init__(self, source: Path | bytes) -> None:
        self.label = "the workbook" if isinstance(source, bytes) else str(source)
        content = source if isinstance(source, bytes) else self._read(Path(source))
        self._check_kind(content)
        try:
            with zipfile.ZipFile(io.BytesIO(content)) as archive:
                entries = archive.infolist()
                self._check_size(entries, len(content))
                self.parts = {entry.filename: _inflate(archive, entry) for entry in entries}
        except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError, OSError) as problem:
            raise self.problem("is damaged or cut short; copy or save it again") from problem
        self._spelling = {name.lower().replace("\\", "/"): name for name in self.parts}

    def problem(self, text: str) -> FileProblemError:
        return FileProblemError(f"{self.label}: {text}")

    def _read(self, path: Path) -> bytes:
        with reading(self.problem):
            if path.is_dir():
                raise self.problem("is a folder; name a workbook in it")
            with path.open("rb") as file:
                if path.stat().st_size > MOST_BYTES:
                    raise self.problem(f"is over the limit of {MOST_BYTES // 10**6:,} MB; split it")
                return file.read()

    def _check_kind(self, content: bytes) -> None:
        if not content:
            raise self.problem("is empty")
        if content.startswith(_OLE):
            if "EncryptedPackage".encode("utf-16-le") in content:
                raise self.problem("is encrypted; save a copy without the password")
            raise self.problem(f"is an old .xls file, or an encrypted one; {_MEND}, with no password")
        if not content.startswith(b"PK"):
            raise self.problem("is not an .xlsx workbook; for a text file use brittle-xl new --data")

    def _check_size(self, entries: list[zipfile.ZipInfo], packed: int) -> None:
        if any(entry.flag_bits & 1 for entry in entries):
            raise self.problem("is encrypted; save a copy without the password")
        if any(entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for entry in entries):
            raise self.problem("is packed in a way that Excel does not read; save it again as .xlsx")
        if len(entries) > MOST_PARTS:
            raise self.problem(f"has {len(entries):,} parts, over the limit of {MOST_PARTS:,}")
        unpacked = sum(entry.file_size for entry in entries)
        if unpacked > min(MOST_BYTES, max(_SMALL, MOST_INFLATION * packed)):
            raise self.problem(
                f"unpacks to {unpacked / 1e6:,.0f} MB, over the limit of {MOST_BYTES // 10**6:,} MB or "
                f"{MOST_INFLATION} times its size; copy the data into a new workbook"
            )

    def xml(self, name: str) -> bytes:
        """A part's XML. No workbook declares entities, so one that does is refused unexpanded."""
        if name not in self.parts:
            raise self.problem(f"is damaged ({name} is missing); {_MEND}")
        content = self.parts[name]
        if any("<!DOCTYPE".encode(code) in content for code in ("ascii", "utf-16-le")):
            raise self.problem(f"declares XML entities in {name}, which no workbook needs; it was not read")
        return content

    def tree(self, name: str) -> Any:
        return etree.fromstring(self.xml(name), etree.XMLParser(**SAFE_XML))

    def plain_xml(self, name: str) -> bytes:
        """A part as UTF-8 with no comment or CDATA section, so that every ``<`` in it opens a tag."""
        content = self.xml(name)
        if is_plain(content):
            return content
        return etree.tostring(self.tree(name), encoding="UTF-8", xml_declaration=True)

    def links(self, name: str) -> dict[str, tuple[str, str]]:
        """What a part ("" for the package) refers to: by id, the last word of the type and the part."""
        folder, base = posixpath.split(name)
        listing = self._spelling.get(posixpath.join(folder, "_rels", f"{base}.rels").lower())
        found = {}
        for link in self.tree(listing) if listing else ():
            target = posixpath.normpath(posixpath.join("/", folder, unquote(link.get("Target", ""))))[1:]
            kind = link.get("Type", "").rpartition("/")[2]
            found[link.get("Id")] = (kind, self._spelling.get(target.lower(), target))
        return found

    def linked(self, name: str, kind: str) -> list[str]:
        return [target for link_kind, target in self.links(name).values() if link_kind == kind]

    def to_bytes(self, changes: Mapping[str, bytes | Iterator[bytes] | None]) -> bytes:
        """The archive with some parts replaced, or removed by None. It records no time or system."""
        buffer = io.BytesIO()
        with zipfile.ZipFile(buffer, "w") as archive:
            for name, content in {**self.parts, **changes}.items():
                if content is not None:
                    _store(archive, name, content)
        return buffer.getvalue()


def is_plain(xml: bytes) -> bool:
    """Whether a part is as `Package.plain_xml` would give it."""
    head = xml[:100].removeprefix(codecs.BOM_UTF8).partition(b"?>")[0].lower()
    utf8 = head.startswith(b"<") and b"\0" not in head and (b"utf-8" in head or b"encoding" not in head)
    return utf8 and b"<!" not in xml


def _store(archive: zipfile.ZipFile, name: str, content: bytes | Iterator[bytes]) -> None:
    """A part that comes in pieces counts as large."""
    entry = zipfile.ZipInfo(name)
    entry.create_system, entry.compress_type = 0, zipfile.ZIP_DEFLATED
    if isinstance(content, bytes):
        archive.writestr(entry, content, compresslevel=1 if len(content) > _LARGE else 3)
    else:
        entry._compresslevel = 1  # type: ignore[attr-defined]
        with archive.open(entry, "w") as part:
            for piece in content:
                part.write(piece)


def _inflate(archive: zipfile.ZipFile, entry: zipfile.ZipInfo) -> bytes:
    """Never more than the declared size, whatever the stream holds."""
    with archive.open(entry) as part:
        return part.read(entry.file_size + 1)
