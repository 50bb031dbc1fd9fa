"""The start page's line drawings, in the theme's own ink."""

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QColor, QIcon, QPainter, QPixmap
from PySide6.QtSvg import QSvgRenderer

BOX = QSize(48, 60)  # with room above the drawing, which a button does not leave

_MONITOR = '<rect x="4" y="8" width="40" height="27" rx="3"/><path d="M24 35v6M15 41h18"/>'
_DRAWINGS = {
    "paste": '<path d="M17 9h-7v34h28V9h-7"/><rect x="17" y="5" width="14" height="8" rx="2"/>'
    '<path d="M16 35l5-9 5 5 6-10"/>',
    "file": '<path d="M5 39V10h13l4 5h17v6M5 39l6-18h33l-6 18z"/>',
    "camera": '<circle cx="24" cy="20" r="14"/><circle cx="24" cy="20" r="5.5"/>'
    '<path d="M24 34v8M14 42h20"/>',
    "screen": _MONITOR + '<path d="M12 20v-5h6M36 20v-5h-6M12 24v4h6M36 24v4h-6"/>',
    "overlay": _MONITOR + '<path d="M5 21L18 9M6 33L32 9M19 34L43 12M33 34l10-9"/>',
    "lens": '<rect x="7" y="8" width="34" height="33" rx="2"/>'
    '<path d="M7 15h34M24 21v4M24 31v4M17 28h4M27 28h4"/>',
}


def glyph(name: str, ink: QColor, pixel_ratio: float) -> QIcon:
    svg = (
        f'<svg viewBox="0 -12 48 60"><g fill="none" stroke="{ink.name()}" stroke-width="2.4"'
        f' stroke-linecap="round" stroke-linejoin="round">{_DRAWINGS[name]}</g></svg>'
    )
    pixmap = QPixmap(BOX * pixel_ratio)
    pixmap.fill(Qt.GlobalColor.transparent)
    with QPainter(pixmap) as painter:
        QSvgRenderer(svg.encode()).render(painter)
    pixmap.setDevicePixelRatio(pixel_ratio)
    return QIcon(pixmap)
