"""The menu of the tray icon and the lens. What is checked in it is the overlay's state."""

from collections.abc import Callable
from dataclasses import replace

from PySide6.QtCore import QTimer, Signal
from PySide6.QtGui import QAction, QActionGroup
from PySide6.QtWidgets import QMenu

from livecvd.actions import ACTIONS
from livecvd.assist.matches import Matches
from livecvd.assist.probe import Reading
from livecvd.errors import UserError
from livecvd.options import Options
from livecvd.overlay.plan import Plan, State
from livecvd.overlay.settings_dialog import SettingsDialog
from livecvd.system.remote import Remote
from livecvd.window import launcher

_STRENGTHS = (0.25, 0.5, 0.75, 1.0)


class Menu(QMenu):
    changed = Signal()
    told = Signal(str)

    def __init__(
        self, plan: Plan, options: Options, remote: Remote, leave: Callable[[], None]
    ) -> None:
        super().__init__()
        self.options, self._remote = options, remote
        self._matches: Matches | None = None
        self._dialog: SettingsDialog | None = None
        self._keyed = {name: self.addAction(action.label) for name, action in ACTIONS.items()}
        self.on, self.hold, self.name = (self._keyed[each] for each in ("toggle", "hold", "name"))
        self._checkable(self.on, checked=True)
        self._checkable(self.hold)
        self._keyed["grab"].triggered.connect(lambda: remote.perform("grab"))
        self.finding = self._add("Find &matches", "Find", "Fade all but one color, say a legend's")
        self.addSeparator()
        self.lens = self._add("&Lens", checked=plan.lens)
        tip = "Follow the pointer; hold Shift to reach this bar"
        self.follow = self._add("Lens follows the &pointer", tip=tip, checked=plan.follow)
        self.addSeparator()
        tip = "The original colors, as someone color-blind sees them"
        self.as_seen = self._add("&Original, as seen color-blind", "As seen", tip)
        self._help_seen = self._add("&Recolored, as seen color-blind", checked=options.simulate)
        self._one_of(self.as_seen, self._help_seen)
        self.addSeparator()
        self._strengths = {value: self._add(f"Strength &{value:.0%}") for value in _STRENGTHS}
        self._one_of(*self._strengths.values())
        for strength, action in self._strengths.items():
            action.triggered.connect(lambda _=False, value=strength: self._set_strength(value))
        self.addSeparator()
        self._at_login = self._add("Start at log-&in")
        self._at_login.triggered.connect(self._set_at_login)
        self.addAction("&Settings…", self._open_settings)
        self.leave = self.addAction("&Quit", leave)
        self.leave.setIconText("×")
        self.leave.setToolTip("Quit")
        self.follow.toggled.connect(self._label_following)
        self._label_following(plan.follow)
        self.aboutToShow.connect(self._refresh)
        self.lens.toggled.connect(self.follow.setVisible)
        self.follow.setVisible(plan.lens)
        self._adopt(options)
        QTimer.singleShot(0, self, self._refresh)  # once the keys are held

    @property
    def state(self) -> State:
        original, held = self.as_seen.isChecked(), self.hold.isChecked()
        options = replace(self.options, simulate=original or self._help_seen.isChecked())
        release = self._remote.keys.get("hold")
        notes = {
            f"Colors held ({release})" if release else "Colors held": held,
            "Original, as seen color-blind": original,
            f"Matches of {self._matches and Reading(self._matches.rgb).name}": self._matches,
        }
        return State(
            replace(options, strength=0) if original else options,
            self.on.isChecked(),
            held,
            self._matches,
            self.lens.isChecked(),
            self.follow.isChecked(),
            notice=" · ".join(words for words, applies in notes.items() if applies),
        )

    def show_lens(self) -> None:
        self.lens.setChecked(True)
        self.on.setChecked(True)

    def set_matches(self, matches: Matches | None) -> None:
        self._matches = matches
        self.finding.setChecked(matches is not None)
        self.changed.emit()

    def _add(self, text: str, short: str = "", tip: str = "", *, checked: bool = False) -> QAction:
        """`short` and `tip` are for its button on the lens's bar."""
        action = self.addAction(text)
        action.setIconText(short)
        action.setToolTip(tip)
        return self._checkable(action, checked=checked)

    def _checkable(self, action: QAction, *, checked: bool = False) -> QAction:
        action.setCheckable(True)
        action.setChecked(checked)
        action.toggled.connect(self.changed)
        return action

    def _one_of(self, *actions: QAction) -> None:
        group = QActionGroup(self)
        group.setExclusionPolicy(QActionGroup.ExclusionPolicy.ExclusiveOptional)
        for action in actions:
            group.addAction(action)

    def _label_following(self, following: bool) -> None:
        self.follow.setIconText("Hold Shift" if following else "Follow")

    def _refresh(self) -> None:
        for name, action in self._keyed.items():
            keys = self._remote.keys.get(name)
            action.setText(f"&{ACTIONS[name].label}" + (f"\t{keys}" if keys else ""))
        self._at_login.setChecked(launcher.starts_at_login())

    def _set_at_login(self, wanted: bool) -> None:
        try:
            (launcher.add if wanted else launcher.remove)(at_login=True)
        except UserError as error:
            self.told.emit(str(error))
        self._refresh()

    def _set_strength(self, strength: float) -> None:
        if self._dialog is not None:  # its slider would be out of date
            self._dialog.close()
        self._adopt(replace(self.options, strength=strength))

    def _adopt(self, options: Options) -> None:
        self.options = options
        for strength, action in self._strengths.items():
            action.setChecked(strength == options.strength)
        self.changed.emit()

    def _open_settings(self) -> None:
        if self._dialog is None or not self._dialog.isVisible():
            self._dialog = SettingsDialog(self.options, self._remote)
            self._dialog.filter.changed.connect(self._adopt)
            self._dialog.finished.connect(self._refresh)
            self._dialog.show()
        self._dialog.raise_()
        self._dialog.activateWindow()
