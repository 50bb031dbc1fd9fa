"""Every way of choosing what to look at, for the start page and the Source menu alike."""

from collections.abc import Iterable, Mapping
from functools import partial
from pathlib import Path

import platformdirs
from PySide6.QtCore import QEvent, QMimeData, QObject, Qt, Signal
from PySide6.QtGui import QDropEvent, QGuiApplication, QKeySequence, QShortcut
from PySide6.QtWidgets import QFileDialog, QMenu, QWidget

from livecvd.errors import UserError
from livecvd.live.sources.contract import Opener
from livecvd.window.toolkit import clipboard
from livecvd.window.toolkit.widgets import literal

_TITLE_WIDTH = 420


class SourceChooser(QObject):
    """It gives its window the keys for Open and Paste, and takes what is dropped there."""

    chosen = Signal(object)  # an Opener
    told = Signal(str)

    def __init__(self, window: QWidget, known: Mapping[str, Opener] | None = None) -> None:
        """A source in `known` is opened that way when it is chosen by name."""
        super().__init__(window)
        self._window, self._known = window, known or {}
        self._folder = platformdirs.user_pictures_path()
        self.current = ""  # the name of the source on show, which the menus mark
        QShortcut(QKeySequence.StandardKey.Open, window).activated.connect(self.ask_for_file)
        QShortcut(QKeySequence.StandardKey.Paste, window).activated.connect(self.paste)
        window.setAcceptDrops(True)
        window.installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if not isinstance(event, QDropEvent):
            return False
        data = event.mimeData()
        if data.hasUrls() or data.hasImage():
            # Accepting a proposed move would have the file manager delete the file.
            event.setDropAction(Qt.DropAction.CopyAction)
            event.accept()
            if event.type() == QEvent.Type.Drop:
                self._open_data(data)
        return True

    def open_file(self, path: Path) -> None:
        from livecvd.live.sources.playback import open_file

        self.chosen.emit(partial(open_file, path, hold_end=True))

    def ask_for_file(self) -> None:
        title = "Open a picture or video"
        if name := QFileDialog.getOpenFileName(self._window, title, str(self._folder))[0]:
            self._folder = Path(name).parent
            self.open_file(Path(name))

    def paste(self) -> None:
        self._open_data(QGuiApplication.clipboard().mimeData())

    def first_camera(self) -> None:
        from livecvd.live.sources.camera.capture import Camera

        self.chosen.emit(Camera)

    def add_cameras(self, menu: QMenu) -> None:
        from livecvd.live.sources.camera.capture import Camera
        from livecvd.live.sources.camera.devices import cameras

        found = [(device.title, partial(Camera, str(device.index))) for device in cameras()]
        # Choosing something that is missing brings the message that says why.
        self._add(menu, found or [("Camera", Camera)])

    def add_screens(self, menu: QMenu) -> None:
        from livecvd.live.sources.screen import choice

        self._add(menu, choice.monitor_choices())
        if not choice.can_drag_region():  # the desktop's own dialog does the choosing
            self._add(menu, choice.window_choices())
            return
        menu.addMenu(windows := QMenu("One &window", menu))
        self._add(windows, choice.window_choices())
        menu.addAction("Part of the sc&reen…", self._ask_for_region)

    def offer_screens(self, button: QWidget) -> None:
        menu = QMenu(self._window)
        menu.aboutToHide.connect(menu.deleteLater)
        self.add_screens(menu)
        menu.popup(button.mapToGlobal(button.rect().bottomLeft()))

    def add_others(self, menu: QMenu) -> None:
        """The known sources that the menu lacks."""
        listed = {action.data() for action in menu.actions()}
        self._add(menu, [entry for entry in self._known.items() if entry[0] not in listed])

    def _ask_for_region(self) -> None:
        from livecvd.live.sources.screen.choice import open_screen
        from livecvd.window.pages.region_picker import RegionPicker

        picker = RegionPicker(self._window)
        picker.picked.connect(lambda area: self.chosen.emit(partial(open_screen, region=area)))

    def _add(self, menu: QMenu, entries: Iterable[tuple[str, Opener]]) -> None:
        for name, listed in entries:
            opener = self._known.get(name, listed)
            short = menu.fontMetrics().elidedText(name, Qt.TextElideMode.ElideMiddle, _TITLE_WIDTH)
            action = menu.addAction(literal(short))
            action.setData(name)
            if name == self.current:
                action.setCheckable(True)
                action.setChecked(True)
            else:
                action.triggered.connect(lambda _=False, opener=opener: self.chosen.emit(opener))

    def _open_data(self, data: QMimeData | None) -> None:
        try:
            self.open_file(clipboard.file_in(data))
        except UserError as error:
            self.told.emit(str(error))
