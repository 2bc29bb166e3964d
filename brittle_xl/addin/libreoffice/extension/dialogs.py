"""What the extension asks and tells the user."""

from __future__ import annotations

from typing import Any

import uno  # type: ignore[import-not-found]

from .office import Office, path_of, url_of

TITLE = "brittle_xl"

_ACCEPTED = 1
_OPEN, _SAVE = 0, 1  # templates of the file picker
_OK, _CANCEL = 1, 2  # kinds of push button
_WARNING = 2
_MOVE = 3  # set a window's place, and not its size
_WIDTH, _MARGIN, _LINE, _LETTERS_A_LINE = 300, 6, 9, 78  # in the units of a dialog, which follow its font
_LONGEST_IN_A_BOX = 900


def show_banner(book: Any, topic: str, text: str) -> None:
    """A bar above the sheet, which does not interrupt. Empty text removes it."""
    view, name = book.CurrentController, f"{TITLE} {topic}"
    if not hasattr(view, "appendInfobar"):
        return
    if view.hasInfobar(name):
        view.removeInfobar(name)
    if text:
        view.appendInfobar(name, TITLE, text, _WARNING, (), True)


def _lines(text: str) -> int:
    return sum(1 + len(line) // _LETTERS_A_LINE for line in text.split("\n"))


def _start_in(picker: Any, folder: str) -> None:
    if folder:
        picker.setDisplayDirectory(url_of(folder))


class Dialogs:
    def __init__(self, office: Office) -> None:
        self._office = office

    def _window(self) -> Any:
        frame = self._office.desktop.CurrentFrame
        return frame and frame.ContainerWindow

    def tell(self, message: str) -> None:
        if len(message) > _LONGEST_IN_A_BOX:  # a message box cannot scroll
            text = {"Text": message, "MultiLine": True, "ReadOnly": True, "VScroll": True, "Tabstop": False}
            self._dialog([("Edit", 22 * _LINE, text)], {"OK": _OK}).execute()
            return
        kind = uno.Enum("com.sun.star.awt.MessageBoxType", "INFOBOX")
        self._office.service("awt.Toolkit").createMessageBox(
            self._window(), kind, 1, TITLE, message
        ).execute()

    def choose(self, question: str, options: list[str]) -> int | None:
        """No option is marked at first, so that none is taken by a hasty Enter."""
        text = {"Label": question, "MultiLine": True, "NoLabel": True}
        rows = min(len(options), 14) + 1
        controls = [("FixedText", _lines(question) * _LINE, text), ("ListBox", rows * _LINE, {})]
        dialog = self._dialog(controls, {"OK": _OK, "Cancel": _CANCEL})
        listed = dialog.getControl("ListBox")
        listed.addItems(tuple(options), 0)
        while dialog.execute() == _ACCEPTED:
            if listed.getSelectedItemPos() >= 0:
                return listed.getSelectedItemPos()
        return None

    def _dialog(self, controls: list[Any], buttons: dict[str, int]) -> Any:
        """Controls, each a kind, a height and its properties, one below another above a row of buttons."""
        model = self._office.service("awt.UnoControlDialogModel")

        def add(name: str, kind: str, x: int, y: int, width: int, height: int, **values: object) -> None:
            control = model.createInstance(f"com.sun.star.awt.UnoControl{kind}Model")
            for key, value in dict(values, PositionX=x, PositionY=y, Width=width, Height=height).items():
                setattr(control, key, value)
            model.insertByName(name, control)

        y = _MARGIN
        for kind, height, values in controls:
            add(kind, kind, _MARGIN, y, _WIDTH - 2 * _MARGIN, height, **values)
            y += height + _MARGIN
        for place, (label, kind) in enumerate(buttons.items()):
            x = _WIDTH - (len(buttons) - place) * (50 + _MARGIN)
            add(label, "Button", x, y, 50, 14, Label=label, PushButtonType=kind, DefaultButton=kind == _OK)
        model.Title, model.Width, model.Height = TITLE, _WIDTH, y + 14 + _MARGIN
        dialog = self._office.service("awt.UnoControlDialog")
        dialog.setModel(model)
        dialog.createPeer(self._office.service("awt.Toolkit"), window := self._window())
        if window:
            around, own = window.PosSize, dialog.PosSize
            dialog.setPosSize((around.Width - own.Width) // 2, (around.Height - own.Height) // 2, 0, 0, _MOVE)
        return dialog

    def where_to_save(self, folder: str, stem: str, ending: str) -> str:
        """The chosen path, or "" after Cancel."""
        picker = self._picker(_SAVE)
        picker.appendFilter(f"{ending.upper()} file", f"*.{ending}")
        _start_in(picker, folder)
        picker.setDefaultName(f"{stem}.{ending}")
        return path_of(picker.SelectedFiles[0]) if picker.execute() == _ACCEPTED else ""

    def files(self, start: str) -> list[str]:
        picker = self._picker(_OPEN)
        picker.setTitle("Choose one or more lab files")
        _start_in(picker, start)
        picker.setMultiSelectionMode(True)
        return list(map(path_of, picker.SelectedFiles)) if picker.execute() == _ACCEPTED else []

    def folder(self, start: str) -> list[str]:
        picker = self._office.service("ui.dialogs.FolderPicker")
        picker.setTitle("Choose the folder of the lab files")
        _start_in(picker, start)
        return [path_of(picker.Directory)] if picker.execute() == _ACCEPTED else []

    def _picker(self, template: int) -> Any:
        picker = self._office.service("ui.dialogs.FilePicker")
        uno.invoke(picker, "initialize", ((uno.Any("short", template),),))
        return picker
