"""The Brittle menu. As in Excel, a command asks for a file name or copies the workbook, and runs a macro."""

from __future__ import annotations

import os
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

from . import documents
from .channel import Channel, WorkerError
from .dialogs import Dialogs
from .office import Office, is_workbook, path_of, properties, settings, url_of

DOCTOR = 'In a terminal, run "brittle-xl doctor" and do what it says.'


class Menu:
    """One use of the menu. ``book`` is the workbook in which it was chosen."""

    def __init__(self, office: Office, dialogs: Dialogs, book: Any) -> None:
        self._office, self._dialogs, self._book = office, dialogs, book
        self._settings = settings()
        self._path = Path(path_of(book.URL)) if is_workbook(book) and book.URL.startswith("file:") else None

    def press(self, command: str, tag: str) -> None:
        commands: dict[str, Callable[[], None]] = {
            "New": lambda: self._new("new_empty", tag, tag),
            "Example": lambda: self._new("new_example", tag, f"{tag} example"),
            "Import": lambda: self._import(tag, self._dialogs.files(self._folder)),
            "Folder": lambda: self._import(tag, self._dialogs.folder(self._folder)),
            "Explain": self._explain,
            "Report": lambda: self._output("write_report", "", "pdf"),
            "Values": lambda: self._output("save_values", " values", "xlsx"),
            "Upgrade": lambda: self._output("upgrade", " upgraded", "xlsx"),
            "SelfTest": lambda: self._run("self_test"),
            "Help": lambda: self._run("show_help"),
        }
        commands[command]()

    @property
    def _folder(self) -> str:
        return str(self._path.parent) if self._path else ""

    def _new(self, macro: str, template: str, stem: str) -> None:
        if target := self._dialogs.where_to_save(self._folder, stem, "xlsx"):
            self._run(macro, template, target)

    def _import(self, template: str, sources: list[str]) -> None:
        if not sources:
            return
        first = Path(sources[0])
        if target := self._dialogs.where_to_save(str(first.parent), f"{first.stem} {template}", "xlsx"):
            self._run("import_files", template, target, "\t".join(sources))

    def _explain(self) -> None:
        # The view's data are the one place that has the active cell when several cells are selected.
        view = self._book.CurrentController
        sheet = view.ActiveSheet
        column, row = view.ViewData.split(";")[3 + sheet.RangeAddress.Sheet].replace("+", "/").split("/")[:2]
        cell = sheet.getCellByPosition(int(column), int(row)).AbsoluteName.rpartition(".")[2].replace("$", "")
        self._run_with_copy("explain_cell", f"{sheet.Name}!{cell}")

    def _output(self, macro: str, addition: str, ending: str) -> None:
        stem = Path(self._book.Title).stem + addition
        if target := self._dialogs.where_to_save(self._folder, stem, ending):
            self._run_with_copy(macro, target)

    def _run_with_copy(self, macro: str, detail: str) -> None:
        """The worker reads a copy of the workbook as it stands, saved or not, and in whatever format."""
        with tempfile.TemporaryDirectory() as folder:
            copy = Path(folder, f"{self._settings['copy_prefix']}1.xlsx")
            self._book.storeToURL(url_of(copy), properties(FilterName="Calc MS Excel 2007 XML"))
            self._run(macro, self._book.Title, str(copy), detail)

    def _run(self, macro: str, *arguments: str) -> None:
        """A macro has a worker of its own, because a workbook that it opens needs the cells' worker."""
        progress = self._book.CurrentController.Frame.createStatusIndicator()
        progress.start("brittle_xl is working...", 1)
        try:
            message = self._converse({"macro": f"{macro} {self._settings['stamp']}", "arguments": arguments})
        except WorkerError as problem:
            message = f"brittle_xl could not run this command: {problem}.\n\n{DOCTOR}"
        finally:
            progress.end()
        if message:
            self._dialogs.tell(message)

    def _converse(self, request: dict[str, Any]) -> str:
        services: dict[str, Callable[..., Any]] = {
            "open": self._open,
            "open_passing": self._open_passing,
            "show": self._show,
            "choose": self._dialogs.choose,
            "self_test": self._self_test,
        }
        channel = Channel(self._settings["command"])
        try:
            while "ask" in (reply := channel.exchange(request, self._settings["seconds_for_a_macro"])):
                request = {"answer": services[reply["ask"]](*reply["arguments"])}
        finally:
            channel.close()
        return reply["message"]

    def _open(self, path: str) -> None:
        self._office.load(path)

    def _open_passing(self, path: str) -> None:
        self._untitled(path)

    def _untitled(self, path: str) -> Any:
        book = self._office.load(path, AsTemplate=True)
        book.setTitle(Path(path).stem)
        return book

    def _show(self, path: str) -> None:
        if sys.platform != "linux" or os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY"):
            self._office.service("system.SystemShellExecute").execute(url_of(path), "", 0)

    def _self_test(self, path: str) -> str:
        return documents.named_cell(self._untitled(path), "status").String
