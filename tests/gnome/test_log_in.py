"""Logging in, locking the screen and switching the extension off, each on a new desktop."""

import shlex
import shutil
import subprocess
from configparser import ConfigParser
from contextlib import contextmanager

from livecvd.gnome import installation
from livecvd.window import launcher
from tests.desktop import running
from tests.gnome.client import BODY
from tests.gnome.shell import PROBE, log_in
from tests.gnome.user import BUTTON, TABLE_ERROR, daltonized, overlay, red_and_green
from tests.live_parts import PATIENCE, wait_for
from tests.support import assert_refused, run_cli


@contextmanager
def next_log_in(version, first_log_in, folder, monkeypatch, enabled=True):
    shutil.copytree(first_log_in[0] / "home", folder / "home", symlinks=True)
    if not enabled:
        keys = folder / "home/.config/glib-2.0/settings/keyfile"
        keys.write_text(keys.read_text().replace(f", '{installation.UUID}'", ""))
    with log_in(folder, version) as shell:
        shell.enter(monkeypatch)
        yield shell
        assert not shell.complaints()


def test_a_new_user_installs_it_has_it_start_at_log_in_and_removes_it(
    version, first_log_in, tmp_path, monkeypatch
):
    before, installing, after = first_log_in[1]
    assert_refused(before, "not installed", "'livecvd extension'")
    assert installing.returncode == 0
    assert "log out and in again" in installing.stderr
    assert_refused(after, "log out and in again")

    others = ["user@wayland-desktop", PROBE]
    with next_log_in(version, first_log_in, tmp_path, monkeypatch) as shell:
        assert installation.shell.setting("enabled-extensions") == [*others, installation.UUID]
        (entry := ConfigParser()).read(launcher.add(at_login=True))
        command = shlex.split(entry["Desktop Entry"]["Exec"])
        with running(command, stdout=subprocess.PIPE) as process:
            assert process.stdout.readline().startswith("Monitor 1")
            wait_for(lambda: shell.run(f"Boolean({BUTTON})"), "the button")
            assert not shell.windows()
            assert "removed" in run_cli("extension", "--remove").stderr
            wait_for(lambda: not shell.run(f"Boolean({BUTTON})"), "the extension to stop")
        assert installation.shell.setting("enabled-extensions") == others
        assert not installation.folder().exists()

        # At log-in there is no terminal to say why it cannot start.
        from jeepney import HeaderFields, message_bus, new_method_return
        from jeepney.io.blocking import open_dbus_connection

        quiet = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.DEVNULL)
        with open_dbus_connection() as bus:
            bus.send_and_get_reply(message_bus.RequestName("org.freedesktop.Notifications"))
            with running(command, **quiet):
                call = bus.receive(timeout=PATIENCE)
                while call.header.fields.get(HeaderFields.member) != "Notify":
                    call = bus.receive(timeout=PATIENCE)
                bus.send(new_method_return(call, "u", (1,)))
        assert "run 'livecvd extension'" in call.body[4]


def test_it_comes_back_after_the_extension_was_disabled_or_the_screen_locked(
    version, first_log_in, tmp_path, monkeypatch
):
    # To disable one, the Shell restarts those that were enabled after it, which `desktop`'s own
    # does not survive. So ours is enabled last. Locking restarts them all.
    with next_log_in(version, first_log_in, tmp_path, monkeypatch, enabled=False) as shell:
        shell.enable()
        halves, actors = red_and_green(shell), shell.run("global.stage.get_n_children()")
        with overlay(shell):
            shell.shows(daltonized(halves), "the new colors", TABLE_ERROR)
            shell.enable(False)
            shell.shows(halves, "the original colors")
            assert shell.run("global.stage.get_n_children()") == actors
            assert not shell.run(f"Boolean({BUTTON})")
            assert_refused(run_cli("name"), "'livecvd extension'")
            shell.enable()
            shell.shows(daltonized(halves), "the new colors", TABLE_ERROR)

            def key_switches_it_off():
                shell.do("key", "ctrl+alt+shift+c")
                return (shell.monitor() == halves)[BODY].all()

            wait_for(key_switches_it_off, "the hot key to be held again")
            with shell.locked():
                wait_for(lambda: not shell.run(f"Boolean({BUTTON})"), "the extension to stop")
                assert_refused(run_cli("name"), "unlock the screen")
            wait_for(lambda: shell.run(f"Boolean({BUTTON})"), "the button to return")
