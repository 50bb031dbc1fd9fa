"""What the windows share: labels, and help for the keyboard and for screen readers."""

from typing import TypeVar

from PySide6.QtCore import Qt
from PySide6.QtGui import (
    QAccessible,
    QAccessibleAnnouncementEvent,
    QAction,
    QKeySequence,
    QShortcut,
)
from PySide6.QtWidgets import QAbstractButton, QLabel, QMenu, QPushButton, QSlider, QWidget

from livecvd.window.toolkit.inputs import Slider

Button = TypeVar("Button", bound=QAbstractButton)
Control = TypeVar("Control", bound=QWidget)

WEAKNESSES = {"protan": "red-weak", "deutan": "green-weak", "tritan": "blue-weak"}
DEFICIENCY_LABELS = {name: f"{words.capitalize()} ({name})" for name, words in WEAKNESSES.items()}
ARROWS: dict[int, tuple[int, int]] = {
    Qt.Key.Key_Left: (-1, 0),
    Qt.Key.Key_Right: (1, 0),
    Qt.Key.Key_Up: (0, -1),
    Qt.Key.Key_Down: (0, 1),
}


def sentence(message: str) -> str:
    """An error's line as the window shows it. A file's name at its start keeps its case."""
    first = message.partition(" ")[0]
    return message[:1].upper() + message[1:] if first.isalpha() and first != "livecvd" else message


def literal(text: str) -> str:
    """For a button or a menu, where & would underline a letter."""
    return text.replace("&", "&&")


def key_name(key: str) -> str:
    """As this system writes it: Ctrl+V is ⌘V on a Mac."""
    return QKeySequence(key).toString(QKeySequence.SequenceFormat.NativeText)


def heading(text: str, scale: float = 1.25) -> QLabel:
    label = _scaled(QLabel(text), scale)
    font = label.font()
    font.setBold(True)
    label.setFont(font)
    return label


def note(text: str, *, wrap: bool = True, centered: bool = False) -> QLabel:
    """Small print that explains a control. It is not grayed, which would cost contrast."""
    label = _scaled(QLabel(text, wordWrap=wrap), 0.93)
    if wrap:
        across = Qt.AlignmentFlag.AlignHCenter if centered else Qt.AlignmentFlag.AlignLeft
        label.setAlignment(across | Qt.AlignmentFlag.AlignTop)
    return label


def _scaled(label: QLabel, scale: float) -> QLabel:
    font = label.font()
    font.setPointSizeF(label.fontInfo().pointSizeF() * scale)
    label.setFont(font)
    return label


def announce(widget: QWidget, message: str) -> None:
    """Have a screen reader say what is only painted."""
    if message and QAccessible.isActive():
        QAccessible.updateAccessibility(QAccessibleAnnouncementEvent(widget, message))


def tab_only(control: Control) -> Control:
    """A click leaves the keyboard with the picture, where the arrows and Space have their use."""
    control.setFocusPolicy(Qt.FocusPolicy.TabFocus)
    return control


def keyed(button: Button, window: QWidget, key: str, tip: str) -> Button:
    """The key belongs to the window, so that it works while the controls are hidden."""
    button.setText(f"{button.text()} ({key_name(key)})")
    button.setToolTip(tip)
    shortcut = QShortcut(QKeySequence(key), window)
    shortcut.setAutoRepeat(False)
    shortcut.activated.connect(button.click)
    return tab_only(button)


def slider_for(name: str, tip: str) -> QSlider:
    """From 0 to 100, unless it is given another range."""
    slider = tab_only(Slider())
    slider.setMaximum(100)
    slider.setAccessibleName(name)
    slider.setToolTip(tip)
    return slider


def menu_button(text: str, menu: QMenu) -> QPushButton:
    button = tab_only(QPushButton(text))
    button.setMenu(menu)
    return button


def menu_action(menu: QMenu, window: QWidget, text: str, *keys: str) -> QAction:
    """As with `keyed`, its keys belong to the window."""
    action = menu.addAction(text)
    action.setShortcuts([QKeySequence(key) for key in keys])
    action.setShortcutVisibleInContextMenu(True)
    action.setAutoRepeat(False)
    window.addAction(action)
    return action
