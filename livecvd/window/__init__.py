"""The Qt windows. Call `toolkit.qt.start_qt` before importing any other module here."""
