"""What every window is built from: Qt's start-up, widgets, glyphs and the icon."""
