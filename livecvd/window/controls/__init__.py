"""What surrounds the picture: the panel, the bars, their menus and the keys."""
