"""The list of keys that F1 shows."""

from html import escape

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QPushButton,
    QTextBrowser,
    QVBoxLayout,
    QWidget,
)

from livecvd.actions import ACTIONS
from livecvd.window.controls import hot_keys
from livecvd.window.toolkit.widgets import key_name, keyed

# Two columns of sections. Keys are in Qt's spelling, and alternatives are parted by spaces.
KEYS = (
    {
        "Open and share": {
            "Ctrl+V": "Open the picture or file that you copied",
            "Ctrl+O": "Open a picture or video",
            "Ctrl+C": "Copy the view",
            "S": "Save a snapshot of the view",
            "Ctrl+S": "Save a recolored copy of the file",
            "Ctrl+R": "Start or stop recording",
            "Ctrl+B": "Start or stop the virtual camera",
        },
        "Look": {
            "R": "Recoloring off and on",
            "O": "While held, show the original",
            "1 2 3 4 5": "Choose what to show",
            "+ - 0": "Zoom in, zoom out, fit; or use the wheel",
            "Ctrl+Left": "With any arrow, move a zoomed picture; or drag it",
            "A": "Outline the areas that have colors of their own",
            "Z": "Freeze the picture",
            "F F11": "Full screen",
            "P": "Hide or show the side panel",
            "T": "Stay on top of other windows",
        },
    },
    {
        "Name and find colors": {
            "C": "Crosshair. Arrows move it, finely with Shift",
            "M": "Find the matches of the color being named; or click it",
            "Enter": "As a click, at the crosshair",
            "[ ]": "Match fewer or more shades",
        },
        "Video": {
            "Space": "Pause or play; freezes a camera or screen",
            "Left Right": "Back or forward by 5 seconds",
            "Up Down": "Louder or quieter",
            "U": "Mute",
        },
        "Anywhere in the window": {
            "Tab": "Next control; Alt with an underlined letter goes to one",
            "Esc": "Back to the picture, then undo one thing",
            "F1": "This list",
            "Q Ctrl+Q": "Quit",
        },
    },
)


def offer_keys(window: QWidget) -> QPushButton:
    """A button that shows the list, as F1 then does."""
    button = keyed(QPushButton("Keys"), window, "F1", "List the keys")
    button.clicked.connect(lambda: _KeyList(window).open())
    return button


class _KeyList(QDialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Keys")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        text = QTextBrowser()
        text.setAccessibleName("Keys")
        first, second = ({title: _named(keys) for title, keys in part.items()} for part in KEYS)
        if hot := hot_keys.usable():
            second["From any program"] = {keys: ACTIONS[name].does for name, keys in hot.items()}
        cells = "".join(f'<td width="50%">{_table(column)}</td>' for column in (first, second))
        text.setHtml(f'<table width="100%" cellspacing="8"><tr>{cells}</tr></table>')
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        buttons.rejected.connect(self.reject)
        QShortcut(QKeySequence("F1"), self).activated.connect(self.reject)
        column = QVBoxLayout(self)
        column.addWidget(text)
        column.addWidget(buttons)
        line = self.fontMetrics().lineSpacing()
        self.resize(self.screen().availableSize().boundedTo(QSize(64 * line, 44 * line)))


def _named(entries: dict[str, str]) -> dict[str, str]:
    return {", ".join(map(key_name, keys.split())): does for keys, does in entries.items()}


def _table(sections: dict[str, dict[str, str]]) -> str:
    rows = []
    for title, entries in sections.items():
        rows.append(f'<tr><td colspan="2" style="padding-top: 10px"><h3>{title}</h3></td></tr>')
        for keys, does in entries.items():
            names = escape(keys)
            rows.append(f"<tr><td><nobr><b>{names}</b>&emsp;</nobr></td><td>{does}</td></tr>")
    return f'<table cellpadding="3">{"".join(rows)}</table>'
