"""Play, pause, seek and sound, shown under the picture while the source is a video."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from PySide6.QtCore import QSettings, QSignalBlocker
from PySide6.QtWidgets import QHBoxLayout, QLabel, QPushButton, QWidget

from livecvd import settings
from livecvd.live.sources.contract import Seekable
from livecvd.window.toolkit.inputs import CheckBox
from livecvd.window.toolkit.widgets import keyed, slider_for, tab_only

if TYPE_CHECKING:
    from livecvd.live.sound.player import Player

_SEEK_STEP = 5  # seconds
_TICKS = 100  # of the slider, in a second
_PLAY, _PAUSE = "Play (Space)", "Pause (Space)"


class PlaybackBar(QWidget):
    def __init__(self, window: QWidget, report: Callable[[str], None]) -> None:
        """Any thread may call `report`."""
        super().__init__()
        self.video: Seekable | None = None
        self._player: Player | None = None
        self._report = report
        self.button = tab_only(QPushButton(_PAUSE))
        self.button.setMinimumWidth(self.button.sizeHint().width())
        self.button.clicked.connect(lambda: self.video and self.video.toggle_pause())
        self._slider = slider_for("Position", f"Left and Right seek by {_SEEK_STEP} seconds")
        self._slider.setSingleStep(_SEEK_STEP * _TICKS)
        self._slider.valueChanged.connect(lambda at: self.video and self.video.seek(at / _TICKS))
        self._time, self._loudness = QLabel(), QLabel()
        self._loudness.setMinimumWidth(self.fontMetrics().horizontalAdvance("Volume 100%"))
        self._volume = slider_for("Volume", "Up and Down change the volume")
        self._volume.setSingleStep(10)
        self._volume.setValue(_recalled_volume())
        self._volume.valueChanged.connect(lambda percent: _memory().setValue("volume", percent))
        self._volume.setFixedWidth(70)
        self._mute = keyed(CheckBox("Mute"), window, "U", "Switch the sound off and on")
        self._volume.valueChanged.connect(lambda: self._mute.setChecked(False))
        self._volume.valueChanged.connect(self.refresh)
        self._mute.toggled.connect(self.refresh)
        row = QHBoxLayout(self)
        row.setContentsMargins(8, 6, 8, 2)
        for part in (self.button, self._slider, self._time):
            row.addWidget(part)
        row.addSpacing(12)
        for sound_part in (self._loudness, self._volume, self._mute):
            row.addWidget(sound_part)

    def play(self, video: Seekable | None) -> None:
        """Take charge of a video and start its sound; with None, only let go of the last."""
        if self._player is not None:
            self._player.close()
        self.video, self._player = video, None
        if video is not None and video.has_sound:
            from livecvd.live.sound.player import Player

            self._player = Player(video, self._level, self._report)
        self.refresh()

    def skip(self, steps: int) -> None:
        if self.video is not None:
            self.video.seek(self.video.position + steps * _SEEK_STEP)

    def turn_up(self, steps: int) -> None:
        self._volume.setValue(self._volume.value() + steps * self._volume.singleStep())

    def refresh(self) -> None:
        if (video := self.video) is None:
            return
        self.button.setText(_PLAY if video.paused else _PAUSE)
        self._time.setText(f"{_clock(video.position)} / {_clock(video.duration)}")
        if not self._slider.isSliderDown():
            with QSignalBlocker(self._slider):
                self._slider.setMaximum(round(video.duration * _TICKS))
                self._slider.setPageStep(self._slider.maximum() // 10)
                self._slider.setValue(round(video.position * _TICKS))
        if self._player is not None:
            self._player.volume = self._level
        audible = self._player is not None and not self._player.silent
        self._loudness.setText(f"Volume {self._level:.0%}" if audible else "No sound")
        self._volume.setVisible(audible)
        self._mute.setVisible(audible)

    @property
    def _level(self) -> float:
        return 0 if self._mute.isChecked() else self._volume.value() / 100


def _memory() -> QSettings:
    """Not the settings file, which changes only when asked to, and whose keys older releases check.

    If this one cannot be read or written, the volume is just not remembered.
    """
    return QSettings(str(settings.path().parent / "window.ini"), QSettings.Format.IniFormat)


def _recalled_volume() -> int:
    saved = str(_memory().value("volume"))
    return int(saved) if saved in map(str, range(100)) else 100


def _clock(seconds: float) -> str:
    minutes, seconds = divmod(max(round(seconds), 0), 60)
    hours, minutes = divmod(minutes, 60)
    return f"{hours}:{minutes:02}:{seconds:02}" if hours else f"{minutes}:{seconds:02}"
