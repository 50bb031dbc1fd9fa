"""TIFF, whose pages may be photos, maps, or the channels of a microscope."""
