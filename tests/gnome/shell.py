"""A GNOME desktop with the extension installed, whose Shell the tests can also look into."""

import json
import time
from contextlib import contextmanager

import numpy as np
from PIL import Image

from livecvd.gnome import installation, link
from tests.gnome_desktop import Gnome, private_gnome
from tests.live_parts import PATIENCE, wait_for

SUITES = {43: "", 48: "trixie", 50: "forky"}
WIDTH, HEIGHT = 1000, 600  # the least that GNOME will scale by 125%
PANEL = 32

# Another extension of the user's. It lets the tests run JavaScript in their own Shell, to place
# windows, count frames and lock the screen, which `desktop` cannot do.
PROBE = "probe@livecvd.test"
_OPEN_UP = "enable() { global.context.unsafe_mode = true; }"
_SEAT = (
    "(global.stage.context?.get_backend() ?? imports.gi.Clutter.get_default_backend())"
    ".get_default_seat()"
)
_IN_SIGHT = "(function all(a) { return a.mapped ? [a, ...a.get_children().flatMap(all)] : []; })"


def log_in(folder, version, size=(WIDTH, HEIGHT)):
    size = "{}x{}".format(*size)
    home, logs = folder / "home", folder / "logs"
    return private_gnome(folder, Shell, suite=SUITES[version], size=size, home=home, logs=logs)


def add_probe(version):
    """For the next log-in."""
    (folder := installation.folder().with_name(PROBE)).mkdir()
    about = {"uuid": PROBE, "name": "-", "description": "-", "shell-version": [str(version)]}
    (folder / "metadata.json").write_text(json.dumps(about))
    (folder / "extension.js").write_text(
        f"function {_OPEN_UP} function disable() {{}}"
        if version < 45
        else f"export default class {{ {_OPEN_UP} disable() {{}} }}"
    )
    installation.shell.set_listed("enabled-extensions", PROBE, True)


@contextmanager
def admitting_this_process():
    path = installation.folder() / "client.json"
    usual = path.read_text()
    path.write_text(json.dumps(json.loads(usual) | {"command": ""}))
    try:
        yield
    finally:
        path.write_text(usual)


class Shell(Gnome):
    def call(self, name, method, signature=None, *arguments):
        from jeepney import DBusAddress, new_method_call
        from jeepney.io.blocking import open_dbus_connection
        from jeepney.wrappers import unwrap_msg

        address = DBusAddress("/" + name.replace(".", "/"), name, name)
        with open_dbus_connection(self._environment["DBUS_SESSION_BUS_ADDRESS"]) as bus:
            call = new_method_call(address, method, signature, arguments)
            return unwrap_msg(bus.send_and_get_reply(call, timeout=PATIENCE))

    def run(self, javascript):
        worked, result = self.call("org.gnome.Shell", "Eval", "s", javascript)
        assert worked, result
        return json.loads(result or "null")

    def monitor(self):
        return self.screenshot("monitor")

    def shows(self, expected, what, tolerance=0):
        """Waits for it, but for the top bar, whose clock runs, and the pointer's corner."""

        def matches():
            shown = self.monitor()
            wrong = np.abs(shown.astype(int) - expected)[2 * PANEL : -PANEL] > tolerance
            return not wrong.any()

        wait_for(matches, what)

    def set_background(self, pixels):
        Image.fromarray(pixels).save(path := self._folder / "background.png")
        self.do("background", path)

    @contextmanager
    def window_of(self, pixels, *corner):
        """Gives the JavaScript for its Meta.Window."""
        Image.fromarray(pixels).save(path := self._folder / "window.png")
        with self.showing(path) as process:
            title = f"stage {process.pid}"
            window = f"global.display.list_all_windows().find(w => w.title === '{title}')"
            if corner:
                self.run("{}.move_frame(true, {}, {})".format(window, *corner))
                wait_for(lambda: self.window(title)[:2] == corner, "the window to move")
            yield window
        wait_for(lambda: title not in self.windows(), "the window to close")

    def enable(self, enabled=True):
        installation.shell.set_listed("enabled-extensions", installation.UUID, enabled)
        wait_for(lambda: link.address().exists() == enabled, "the Shell to follow")

    @contextmanager
    def locked(self):
        """In the mode that the lock screen sets. With no display manager there is no other part."""
        self.run("Main.sessionMode.pushMode('unlock-dialog')")
        try:
            yield
        finally:
            self.run("Main.sessionMode.popMode('unlock-dialog')")
            wait_for(link.address().exists, "the extension to start")

    def arrange(self, scale=1.0, turns=0):
        """Set the monitor's scale and rotation."""
        name = "org.gnome.Mutter.DisplayConfig"
        serial, [((connector, *_), [(mode, *_), *_], _)], *_ = self.call(name, "GetCurrentState")
        monitor = 0, 0, scale, turns, True, [(connector, mode, {})]
        self.call(
            name, "ApplyMonitorsConfig", "uua(iiduba(ssa{sv}))a{sv}", serial, 1, [monitor], {}
        )

    def frames_in(self, seconds):
        count = "global.stage.connect('after-paint', () => { globalThis.frames++; })"
        self.run(f"globalThis.frames = 0; globalThis.counter ??= {count}")
        time.sleep(seconds)
        return self.run("frames")

    def comes_to_rest(self):
        """One whole second with no frame. The top bar's clock paints one each minute."""
        wait_for(lambda: self.frames_in(1) == 0, "the Shell to stop painting")

    def has_focus(self):
        return self.run("Boolean(global.display.focus_window)")

    def park(self):
        """Move the pointer to the corner that `shows` leaves out."""
        self.do("move", WIDTH - 1, HEIGHT - 1)

    def drag(self, start, end):
        self.run(f"void (globalThis.mouse ??= {_SEAT}.create_virtual_device(0))")
        self.do("move", *start)
        self.run("mouse.notify_button(GLib.get_monotonic_time(), 1, 1)")
        self.do("move", *np.add(start, end) // 2)
        self.do("move", *end)
        self.run("mouse.notify_button(GLib.get_monotonic_time(), 1, 0)")

    def with_words(self, words):
        """The JavaScript for a label in sight that starts with them."""
        return f"{_IN_SIGHT}(global.stage).find(actor => actor.text?.startsWith('{words}'))"

    def wait_for_words(self, words):
        wait_for(lambda: self.run(f"Boolean({self.with_words(words)})"), f"the words {words}")

    def click_on(self, actor):
        box = "[a.get_transformed_position(), a.get_transformed_size()]"
        place = f"(a => a?.mapped && a.has_allocation() && {box})({actor})"
        corner, size = wait_for(lambda: self.run(place), actor)
        self.do("click", *(round(at + side / 2) for at, side in zip(corner, size, strict=True)))

    def complaints(self):
        """What the Shell has logged about the extension."""
        log = (self._folder / "logs" / "shell.log").read_text()
        return [line for line in log.splitlines() if installation.UUID in line or "Livecvd" in line]
