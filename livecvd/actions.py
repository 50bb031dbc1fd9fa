"""What can be asked of livecvd from any program. Each is a command, a hot key and a menu entry."""


class Action:
    """Not a dataclass, whose import would take longer than the whole of `livecvd toggle`."""

    def __init__(self, label: str, does: str, setting: str, keys: str, *, alone: bool) -> None:
        self.label = label  # for a menu
        self.does = does  # for a list of keys
        self.setting, self.keys = setting, keys  # where its hot key is saved, and the default
        self.alone = alone  # whether its command works with no other livecvd running


ACTIONS = {
    "toggle": Action(
        "Filter on", "Recoloring off and on", "hotkey", "Ctrl+Alt+Shift+C", alone=False
    ),
    "name": Action(
        "Name a color",
        "Name the color under the pointer",
        "name_hotkey",
        "Ctrl+Alt+Shift+N",
        alone=True,
    ),
    "grab": Action(
        "Grab a chart",
        "Drag out a chart, to open it frozen",
        "grab_hotkey",
        "Ctrl+Alt+Shift+G",
        alone=True,
    ),
    "hold": Action(
        "Hold the colors",
        "Hold the overlay's colors, or let them adapt",
        "hold_hotkey",
        "Ctrl+Alt+Shift+H",
        alone=False,
    ),
}
