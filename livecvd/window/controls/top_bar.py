"""The row of buttons above the picture."""

from collections.abc import Callable

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QAction, QKeySequence, QShortcut
from PySide6.QtWidgets import QApplication, QHBoxLayout, QMenu, QPushButton, QWidget

from livecvd.window.controls.key_list import offer_keys
from livecvd.window.toolkit.inputs import CheckBox
from livecvd.window.toolkit.widgets import keyed, menu_action, menu_button, tab_only
from livecvd.window.view.picture import Picture


class TopBar(QWidget):
    told = Signal(str)

    def __init__(self, window: QWidget, picture: Picture, *menus: QPushButton) -> None:
        super().__init__()
        self._window, self._picture = window, picture
        self.freeze = keyed(
            CheckBox("Freeze"), window, "Z", "Hold this picture. Recording and sending go on"
        )
        out = self._zoom_button("−", "Zoom out", "-", lambda: picture.zoom(-1))
        self._fit = self._zoom_button("Fit", "Fit the whole picture", "0", picture.fit)
        closer = self._zoom_button("+", "Zoom in", "+=", lambda: picture.zoom(1))
        self._fit.setFixedWidth(self._fit.fontMetrics().horizontalAdvance("6400%") + 20)
        picture.moved.connect(self._show_zoom)
        row = QHBoxLayout(self)
        row.setContentsMargins(8, 6, 8, 6)
        for group in (menus, (out, self._fit, closer, self.freeze)):
            for control in group:
                row.addWidget(control)
            row.addStretch()
        row.addWidget(menu_button("&Window", self._window_menu()))
        row.addWidget(offer_keys(window))

    def _zoom_button(self, text: str, name: str, keys: str, act: Callable[[], None]) -> QPushButton:
        button = tab_only(QPushButton(text))
        button.setAccessibleName(name)
        button.setToolTip(f"{name} ({keys[0]})")
        button.setFixedWidth(2 * button.fontMetrics().height() + 4)
        button.clicked.connect(act)
        for key in (*keys, *(f"Ctrl+{key}" for key in keys)):
            QShortcut(QKeySequence(key), self._window).activated.connect(act)
        return button

    def _window_menu(self) -> QMenu:
        menu = QMenu(self)

        def option(text: str, *keys: str) -> QAction:
            action = menu_action(menu, self._window, text, *keys)
            action.setCheckable(True)
            return action

        self.full_screen = option("&Full screen", "F", "F11")
        self.panel = option("Side &panel", "P")
        self.panel.setChecked(True)
        option("Stay on &top", "T").toggled.connect(self._set_on_top)
        self.full_screen.toggled.connect(self._set_full_screen)
        return menu

    def _show_zoom(self) -> None:
        view = self._picture.viewport
        self._fit.setText(f"{view.scale:.0%}" if view.zoomed else "Fit")

    def _set_full_screen(self, wanted: bool) -> None:
        window = self._window
        if wanted != window.isFullScreen():
            window.setWindowState(window.windowState() ^ Qt.WindowState.WindowFullScreen)
            self.told.emit("Press F or Esc to leave full screen." if wanted else "")

    def _set_on_top(self, wanted: bool) -> None:
        # QWidget's own setter would hide the window and give it another id.
        self._window.windowHandle().setFlag(Qt.WindowType.WindowStaysOnTopHint, wanted)
        if wanted and QApplication.platformName().startswith("wayland"):
            self.told.emit("On Wayland, choose Always on Top in the title bar's menu instead.")
        else:
            self.told.emit("Staying on top." if wanted else "No longer staying on top.")
