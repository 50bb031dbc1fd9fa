"""Recoloring the desktop in place: the overlay and the lens."""

LENS_SIZE = 480, 320  # at a display scale of 100%
LEAST_LENS_SIDE = 32
