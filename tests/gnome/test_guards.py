"""That the extension harms no desktop, and shows the screen to livecvd alone."""

import json
import os
import socket
import struct
import subprocess
import sys

import pytest

from livecvd.errors import UnavailableError
from livecvd.gnome import installation, link, screen
from tests.gnome.client import NEGATIVE, WHOLE, random_table
from tests.gnome.shell import admitting_this_process
from tests.live_parts import PATIENCE, wait_for
from tests.support import assert_refused, require

_ASK_FOR_PIXELS = """
import json, socket, struct, sys
with socket.socket(socket.AF_UNIX) as link:
    link.connect(sys.argv[1])
    text, heard = json.dumps({"do": "read", "id": 1, "area": [0, 0, 9, 9]}).encode(), b""
    try:
        link.sendall(struct.pack("<II", len(text), 0) + text)
    except BrokenPipeError:
        pass
    try:
        while len(heard) < 100 and (more := link.recv(999)):
            heard += more
    except ConnectionResetError:
        pass
    sys.stdout.buffer.write(heard[8:])
"""


@pytest.fixture
def negative(shell, bare, client):
    """The client has the desktop in negative."""
    client.watch()
    client.show(NEGATIVE)
    shell.shows(255 - bare, "the negative")


def test_the_colors_are_back_while_the_client_is_silent(shell, bare, client, negative):
    client.beating = False
    shell.shows(bare, "the original colors")
    client.beating = True
    shell.shows(255 - bare, "the negative again")


def test_a_malformed_table_is_refused_and_the_last_one_stays(shell, bare, client, negative):
    good, nodes = {"tables": [{"size": 2}], "areas": []}, bytes(32)
    area = {"window": None, "box": [0, 0, 9, 9], "table": 0}
    for change, payload in [
        ({}, nodes[1:]),
        ({}, nodes + b"\0"),
        ({"tables": [{"size": 66}]}, bytes(4 * 66**3)),
        *(({"tables": [{"size": size}]}, nodes) for size in (1, -2, 2.5, "2", None, 10**9)),
        *(({"tables": [{"kept": kept}]}, b"") for kept in (1, -1, "length")),
        ({"tables": [{"size": 2}] * 33}, nodes * 33),
        ({"tables": None}, nodes),
        ({"tables": []}, b""),
        ({"areas": [area] * 65}, nodes),
        ({"areas": [area | {"table": 7}]}, nodes),
        *(({"areas": [area | {"box": box}]}, nodes) for box in ([1, 2], [9, 9, 0, 0], "abcd")),
    ]:
        with pytest.raises(UnavailableError, match="could not go on"):
            client.link.ask("tables", payload, **good | change)
    for request in ("close", "constructor", ""):
        with pytest.raises(UnavailableError, match="could not go on"):
            client.link.ask(request)
    shell.shows(255 - bare, "the negative to stay")


@pytest.mark.parametrize(
    "garbage",
    [struct.pack("<II", 2, 2**31), struct.pack("<II", 2**31, 0), struct.pack("<II", 2, 0) + b"{["],
    ids=["payload", "text", "json"],
)
def test_an_oversized_or_unreadable_message_ends_the_link(shell, garbage):
    with admitting_this_process(), socket.socket(socket.AF_UNIX) as raw:
        raw.settimeout(PATIENCE)
        raw.connect(str(link.address()))
        assert b"digest" in raw.recv(999)
        raw.sendall(garbage)
        assert raw.recv(999) == b""


def test_another_program_gets_no_pixel_though_it_runs_on_the_same_python(shell):
    def heard(*arguments):
        command = [sys.executable, "-c", _ASK_FOR_PIXELS, link.address(), *arguments]
        return subprocess.check_output(command, timeout=PATIENCE)

    for arguments in ([], ["-m", "livecvd", "overlay"], ["/usr/bin/livecvd"]):
        assert json.loads(heard(*arguments)) == {"event": "hello", "refused": "stranger"}
    with admitting_this_process():  # which shows that it asks in the right way
        assert b'"part":[0,0,9,9]' in heard()


def test_livecvd_itself_is_refused_in_a_sandbox(shell):
    sandbox = ["unshare", "--mount", *(["--map-root-user"] if os.getuid() else [])]
    require(subprocess.run([*sandbox, "true"]).returncode == 0, "cannot make a namespace")
    command = [*sandbox, sys.executable, "-m", "livecvd", "overlay", "--duration", "1"]
    assert_refused(subprocess.run(command, capture_output=True, text=True), "sandbox")


def test_no_sample_leaves_once_the_screen_is_locked(shell, client):
    client.watch()
    # The moment before the Shell disables its extensions. test_log_in.py has the rest.
    shell.run("Main.sessionMode.isLocked = true")
    try:
        for read in (client.sample, lambda: screen.read(client.link, WHOLE)):
            with pytest.raises(UnavailableError, match="locked"):
                read()
    finally:
        shell.run("Main.sessionMode.isLocked = false")


def test_it_does_nothing_on_a_version_that_it_does_not_know(shell):
    module = (installation.folder() / "server.js").as_uri().replace("%40", "@")
    before = link.address().stat().st_ino
    shell.run(
        f"void import('{module}').then(({{serve}}) =>"
        " { globalThis.served = [serve({'shell-version': ['42', '99']})]; })"
    )
    assert wait_for(lambda: shell.run("globalThis.served ?? null"), "the module") == [None]
    assert link.address().stat().st_ino == before


def test_it_does_not_draw_on_a_monitor_in_another_format(shell, version, bare, client, negative):
    if version < 47:
        pytest.skip("this GNOME has only sRGB")
    control = "global.context.get_debug_control().force_linear_blending"  # as for HDR
    view, plain = "global.stage.peek_stage_views()[0]", "global.stage.get_color_state()"
    shell.run(f"{control} = true")
    try:
        wait_for(lambda: not shell.run(f"{view}.color_state.equals({plain})"), "the new format")
        with pytest.raises(UnavailableError, match="monitor 1 is in HDR"):
            screen.Desktop(client.link).check(WHOLE)
        # `desktop` cannot read such a monitor. The filter copies each one that it draws on.
        client.show(random_table(2))
        client.events.clear()
        client.sample()
        shell.run("global.stage.queue_redraw()")
        wait_for(lambda: client.events, "a frame")
        assert not shell.run(f"global.stage.last_child.copies.has({view})")
        client.show(NEGATIVE)
    finally:
        shell.run(f"{control} = false")
    shell.shows(255 - bare, "the negative again")
