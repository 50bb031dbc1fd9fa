"""The button that names the source, with a menu of all the others."""

from collections.abc import Callable

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QMenu, QPushButton, QWidget

from livecvd.live.sources.contract import Opener, Source
from livecvd.options import Options
from livecvd.window.pages.overlay_process import OverlayProcess
from livecvd.window.pages.source_chooser import SourceChooser
from livecvd.window.toolkit.widgets import key_name, literal, tab_only

_NAME_WIDTH = 150


class SourceButton(QPushButton):
    told = Signal(str)

    def __init__(
        self, window: QWidget, first: Source, reopen: Opener, options: Callable[[], Options]
    ) -> None:
        super().__init__()
        # Coming back to the first source keeps the size or region that was asked for.
        self.chooser = SourceChooser(window, {first.name: reopen})
        self.overlay, self._options = OverlayProcess(self), options
        self._menu = QMenu(self)
        self._menu.aboutToShow.connect(self._fill)
        self.setMenu(self._menu)
        self.chooser.told.connect(self.told)
        self.overlay.told.connect(self.told)
        tab_only(self)

    def show_source(self, source: Source) -> None:
        self.chooser.current = source.name
        name = self.fontMetrics().elidedText(source.name, Qt.TextElideMode.ElideMiddle, _NAME_WIDTH)
        self.setText(f"&Source: {literal(name)}")
        self.setToolTip(f"{source.name}: {source.mode}")

    def _fill(self) -> None:
        """Devices are listed only now, which is quicker at the start and finds new ones."""
        menu, chooser, overlay = self._menu, self.chooser, self.overlay
        menu.clear()
        for submenu in menu.findChildren(QMenu):
            submenu.deleteLater()
        menu.addAction(f"&Paste a picture\t{key_name('Ctrl+V')}", chooser.paste)
        menu.addAction(f"&Open a picture or video…\t{key_name('Ctrl+O')}", chooser.ask_for_file)
        menu.addSeparator()
        chooser.add_cameras(menu)
        chooser.add_screens(menu)
        chooser.add_others(menu)
        menu.addSeparator()
        text = "Stop the o&verlay" if overlay.running else "O&verlay: recolor the desktop in place"
        menu.addAction(text, lambda: overlay.switch(self._options()))
        menu.addAction("&Lens: a frame to move about", lambda: overlay.lens(self._options()))
