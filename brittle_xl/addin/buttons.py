"""The commands of Excel's ribbon and LibreOffice's menu."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, TypeAlias

from brittle_xl.addin.analysis import KINDS
from brittle_xl.templates.sheet import Template

Place: TypeAlias = Literal["windows", "mac", "libreoffice"]
EXCEL: tuple[Place, ...] = ("windows", "mac")


@dataclass(frozen=True)
class Item:
    """An entry of a menu. Its command receives the tag."""

    label: str
    tag: str
    tip: str


@dataclass(frozen=True)
class Button:
    """With items it is a menu. ``command`` names the host's handler, and ``icon`` is one of Office's own."""

    label: str
    command: str
    icon: str
    tip: str
    items: Sequence[Item] = ()
    places: Sequence[Place] = (*EXCEL, "libreoffice")


def groups(templates: Sequence[Template], places: Sequence[Place]) -> dict[str, list[Button]]:
    """The buttons that show in any of these places, by group."""
    return {
        title: [button for button in buttons if set(button.places) & set(places)]
        for title, buttons in _all_groups(templates).items()
    }


def _all_groups(templates: Sequence[Template]) -> dict[str, list[Button]]:
    sheets = [Item(template.title, template.name, template.summary) for template in templates]
    sheets.sort(key=lambda item: item.label.lower())
    analyses = [Item(kind.title, name, kind.advice) for name, kind in KINDS.items()]
    return {
        "Data": [
            Button("New data sheet", "New", "FileNew", "Start an empty data sheet for a test.", sheets),
            Button("Example", "Example", "FileOpen", "Start a data sheet with example data.", sheets),
            Button(
                "Import",
                "Import",
                "ImportTextFile",
                "Fill a new data sheet from one or more lab files: CSV, text or workbooks.",
                sheets,
            ),
            Button(
                "Import folder",
                "Folder",
                "Folder",
                "Fill a new data sheet from all the lab files in a folder.",
                sheets,
            ),
        ],
        "Analysis": [
            Button(
                "Analyse selection",
                "Analyse",
                "ChartTypeXYScatterInsertGallery",
                "Put a live analysis of the selected cells, with its chart, on a new sheet.",
                analyses,
                EXCEL,
            ),
            Button(
                "Calculate",
                "Calculate",
                "CalculateNow",
                "Open a computed copy of this workbook. Excel for Mac cannot run the functions in cells.",
                places=["mac"],
            ),
            Button(
                "Explain this cell",
                "Explain",
                "Info",
                "Say why the active cell gives an error, and show the notes on its result.",
            ),
            Button(
                "Recalculate",
                "Recalculate",
                "",
                "Start Python again, and calculate every cell of this workbook.",
                places=["libreoffice"],
            ),
        ],
        "Output": [
            Button(
                "Insert plot",
                "Plot",
                "PictureInsertFromFile",
                "Put this workbook's charts on a new sheet as figures for publication.",
                places=EXCEL,
            ),
            Button(
                "Report",
                "Report",
                "FileSaveAsPdfOrXps",
                "Write a PDF of this workbook's data, methods, results, notes and figures.",
            ),
            Button(
                "Values-only copy",
                "Values",
                "PasteValues",
                "Save a copy with numbers in place of the add-in's functions, for readers without the "
                "add-in.",
            ),
        ],
        "Support": [
            Button(
                "Upgrade",
                "Upgrade",
                "UpgradeWorkbook",
                "Save a copy of this data sheet in the current format, with all its entries.",
            ),
            Button(
                "Repair formulas",
                "Repair",
                "FileLinksToFiles",
                "Repair formulas and links that point to the add-in on another PC, or that show #NAME?.",
                places=["windows"],
            ),
            Button(
                "Self-test",
                "SelfTest",
                "AcceptInvitation",
                "Call every function and compare it with its known value.",
            ),
            Button("Help", "Help", "Help", "Open the list of functions, data sheets and buttons."),
        ],
    }
