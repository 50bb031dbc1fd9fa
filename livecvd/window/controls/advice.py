"""A message in the window's words, with a button where a terminal's user would type a command.

Errors are written once, for the command line, and some come from another process as text.
"""

import re
import shutil
from collections.abc import Callable
from typing import NamedTuple

from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QHBoxLayout, QPushButton, QWidget

from livecvd.window.pages.source_chooser import SourceChooser
from livecvd.window.toolkit.widgets import heading, sentence, tab_only

SCREEN, CAMERA, OVERLAY = (
    "Show the screen or a window…",
    "Try the camera again",
    "Start the overlay",
)
HOT_KEYS, COPY = "Change the hot keys…", "Copy the command"

# What a message says, what the window says instead, and the button that does it.
_REWORDINGS = (
    (r"use 'livecvd \w+', or set another in the settings", "choose another", HOT_KEYS),
    (r", and 'livecvd toggle', bound .*", "", ""),
    (r"'livecvd toggle' switches it, or quit", "stop", ""),
    (r"'livecvd toggle' cannot work", "hot keys cannot work", ""),
    (r"'livecvd screen --window' shows a window", "livecvd can show one window", SCREEN),
    (r"(run|use|try) 'livecvd screen --window'", "show one window here instead", SCREEN),
    (r"use 'livecvd screen' with --region", "show a part of the screen here", SCREEN),
    (r"(run|use|try) 'livecvd screen'", "show the screen in this window", SCREEN),
    (r"choose a smaller --region", "choose a smaller part", SCREEN),
    (r"give --window a part of .*", "choose another", SCREEN),
    (r"run 'livecvd camera'", "try again", CAMERA),
    (r"`livecvd overlay`", "the overlay", OVERLAY),
    (r"run 'livecvd extension'", "start the overlay again", OVERLAY),
    (r" or add --overwrite", "", ""),
    (r"try another --codec", "save it with another ending, such as .mkv", ""),
    (r"(another --codec with )?--chroma \d+ keeps it[^;]*", "a copy as .mkv keeps it", ""),
    (r"\.mov with --codec prores keeps it(, and so does \.webm)?", "a copy as .webm keeps it", ""),
    (r"; --fps sets that", "", ""),
)
# Only the system's own tools can install a driver or restart a service.
_SYSTEM_COMMAND = re.compile(r"(?<=')(?:sudo|systemctl) [^']+|(?<=: )sudo [^;)]+")


class Advice(NamedTuple):
    words: str
    button: str = ""
    command: str = ""  # for COPY


def advice_for(message: str) -> Advice:
    button = ""
    for pattern, words, offered in _REWORDINGS:
        message, count = re.subn(pattern, words, message)
        button = button or offered * bool(count)
    if commands := _SYSTEM_COMMAND.findall(message):
        # Those in quotes follow each other. The others are for one distribution each.
        if f"'{commands[0]}" not in message:
            commands = [max(commands, key=lambda each: bool(shutil.which(each.split()[1])))]
        command = " && ".join(commands)
        return Advice(sentence(message.replace("run '", "in a terminal, run '", 1)), COPY, command)
    return Advice(sentence(message), button)


class AdviceRow(QWidget):
    def __init__(
        self, chooser: SourceChooser, overlay: Callable[[], object], hot_keys: Callable[[], object]
    ) -> None:
        """The last two start the overlay, and offer to change the hot keys."""
        super().__init__()
        self._chooser, self._advice = chooser, Advice("")
        self._actions = {
            SCREEN: self._offer_screens,
            CAMERA: chooser.first_camera,
            OVERLAY: overlay,
            HOT_KEYS: hot_keys,
            COPY: self._copy,
        }
        self._label = label = heading("", scale=1)
        label.setTextFormat(Qt.TextFormat.PlainText)
        label.setWordWrap(True)
        label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        label.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        label.setMinimumHeight(2 * label.fontMetrics().lineSpacing())
        self._button, self._dismiss = tab_only(QPushButton()), tab_only(QPushButton("Dismiss"))
        self._button.clicked.connect(lambda: self._actions[self._advice.button]())
        self._dismiss.clicked.connect(self.clear)
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        row.setSpacing(8)
        row.addWidget(label, 1)
        row.addWidget(self._button)
        row.addWidget(self._dismiss)
        self.clear()

    def clear(self) -> None:
        self.give(Advice(""))

    def give(self, advice: Advice) -> None:
        self._advice = advice
        self.setVisible(bool(advice.words))
        self._label.setText(advice.words)
        self._button.setText(advice.button)
        self._button.setVisible(bool(advice.button))
        self._dismiss.setVisible(bool(advice.button))

    def _offer_screens(self) -> None:
        self._chooser.offer_screens(self._button)

    def _copy(self) -> None:
        QGuiApplication.clipboard().setText(self._advice.command)
        self._button.setText("Copied")
