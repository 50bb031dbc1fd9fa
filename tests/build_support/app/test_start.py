import os
import subprocess
import sys

import pytest

from build_support.app import start
from tests.support import run_cli


@pytest.mark.parametrize(
    ("arguments", "at_terminal", "expected"),
    [
        ([], False, ("livecvd.window", [])),
        ([], True, ("livecvd", [])),
        (["demo"], False, ("livecvd", ["demo"])),
        (["-P", "-m", "livecvd", "overlay"], False, ("livecvd", ["overlay"])),
        (["-m", "livecvd.window", "a.png"], False, ("livecvd.window", ["a.png"])),
        (["-m", "bao", "a.png"], True, ("livecvd", ["-m", "bao", "a.png"])),  # --method
    ],
)
def test_what_is_run(arguments, at_terminal, expected):
    assert start.interpret(arguments, at_terminal) == expected


def test_it_is_the_same_command_line():
    command = [sys.executable, "-m", start.__name__, "convert"]
    result, expected = subprocess.run(command, capture_output=True, text=True), run_cli("convert")
    assert (result.returncode, result.stderr) == (2, expected.stderr)


@pytest.mark.parametrize("users", [None, "/opt/lib"])
def test_other_programs_get_the_users_library_path(users, monkeypatch):
    given = {"LD_LIBRARY_PATH": "/app/_internal"} | (
        {"LD_LIBRARY_PATH_ORIG": users} if users else {}
    )
    monkeypatch.setattr(os, "environ", given)
    monkeypatch.setattr(sys, "platform", "linux")
    start._restore_environment()
    assert given.get("LD_LIBRARY_PATH") == users
