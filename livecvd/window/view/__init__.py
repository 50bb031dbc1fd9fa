"""The picture: its panes, zoom, the mouse and the marks over it."""
