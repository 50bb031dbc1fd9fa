"""The numbers of our windows that every capture of the screen is to leave out.

From macOS 15 on a window cannot ask for that itself: it must be named to each capture.
"""

OVERLAY_LEVEL = 1000  # NSScreenSaverWindowLevel, which is above menus and tooltips

numbers: frozenset[int] = frozenset()
