"""The numbers of our windows that every capture of the screen is to leave out.

From macOS 15 on a window cannot ask for that itself: it must be named to each capture.
"""

numbers: frozenset[int] = frozenset()
