"""GNOME on Wayland: the Shell extension in extension/, how it is installed, and the link to it."""
