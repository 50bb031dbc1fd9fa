"""What comes before a picture: the start page, calibration and choosing a source."""
