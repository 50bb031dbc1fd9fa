import os
import signal
import subprocess
import sys
import warnings
from contextlib import contextmanager
from importlib.metadata import version

import pytest

from livecvd.backends import FallbackWarning
from tests.desktop import private_desktop, running, without_display
from tests.live_parts import PATIENCE
from tests.media import patches
from tests.support import assert_refused, run_cli

linux_only = pytest.mark.skipif(sys.platform != "linux", reason="displays are set by DISPLAY")
COMMANDS = (
    *("demo", "convert", "simulate", "camera", "screen", "play", "overlay", "toggle", "compare"),
    *("lut", "calibrate", "launcher", "extension", "doctor"),
)


def test_no_arguments_lists_every_command_without_loading_numpy():
    result = run_cli(env={**os.environ, "PYTHONPROFILEIMPORTTIME": "1"})
    assert result.returncode == 0
    assert all(f"\n  {command} " in result.stdout for command in COMMANDS)
    assert "click" in result.stderr
    assert "numpy" not in result.stderr


def loaded_by(*arguments):
    script = "import atexit, sys; atexit.register(lambda: print(*sys.modules))"
    command = [sys.executable, "-c", f"{script}; from livecvd.cli import main; main()", *arguments]
    return set(subprocess.run(command, capture_output=True, text=True).stdout.split())


def test_a_command_loads_no_other():
    modules = loaded_by("lut", "--help")
    assert "livecvd.cli.lut" in modules
    assert not modules & {"livecvd.cli.live", "livecvd.cli.convert", "numpy"}


def test_a_command_for_a_key_loads_nothing_slow(monkeypatch, tmp_path):
    for variable in ("XDG_RUNTIME_DIR", "TMPDIR"):  # where no listener is
        monkeypatch.setenv(variable, str(tmp_path))
    modules = loaded_by("toggle")
    assert "livecvd.system.calling" in modules
    assert not modules & {"click", "PySide6", "numpy", "livecvd.options"}


@contextmanager
def at_terminal(environment):
    """Gives the process, and the end of the terminal that shows what it writes."""
    terminal, its_end = os.openpty()
    streams = dict.fromkeys(("stdin", "stdout", "stderr"), its_end)
    with (
        os.fdopen(terminal, "rb") as shown,
        running([sys.executable, "-m", "livecvd"], env=environment, **streams) as process,
    ):
        os.close(its_end)
        yield process, shown


@linux_only
def test_at_a_terminal_with_no_display_it_gives_the_help():
    with at_terminal(without_display()) as (process, shown):
        assert shown.readline().startswith(b"Usage: livecvd")
        assert process.wait(PATIENCE) == 0


@linux_only
@pytest.mark.slow
def test_with_a_display_it_opens_the_window_for_a_person_but_not_for_a_script():
    with private_desktop(900, 700) as desktop:
        assert run_cli(env=desktop.environment).stdout.startswith("Usage: livecvd")
        with at_terminal(desktop.environment) as (process, _):
            desktop.window("livecvd")
            process.terminate()
            # Interrupted in an import, Python may end by the signal, which a shell shows as 130.
            assert process.wait(PATIENCE) in (0, 130, -signal.SIGINT)


def test_the_version(cli):
    assert cli("--version").stdout == f"livecvd {version('livecvd')}\n"


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("conver", ["conver", "Did you mean 'convert'", "'livecvd --help'"]),
        ("-d protan", ["-d", "'livecvd --help'"]),
        ("toggle now", ["now", "'livecvd toggle --help'"]),
        ("convert", ["IN", "'livecvd convert --help'"]),
        ("demo --sevrity 1", ["--sevrity", "'livecvd demo --help'"]),
        ("demo --severity high", ["--severity", "number"]),
        ("demo --smoothing slow", ["--smoothing", "'slow'", "number"]),
        ("demo --severity 60", ["--severity", "60%"]),
        ("demo --strength 120%", ["--strength", "'120%'"]),
        ("demo --severity nan", ["--severity", "0 to 1"]),
        ("demo -d green", ["green is deutan"]),
        ("demo -d red-green", ["deutan", "protan", "calibrate"]),
        ("demo -m best", ["'best'", "auto"]),
        ("demo --threads 0", ["threads"]),
        ("demo -d tritan -m bao", ["does not cover tritan", "auto"]),
        ("convert a.mp4 --codec best", ["h264"]),
        ("convert a.mp4 b.mp4 c.mp4", ["-o"]),
    ],
)
def test_wrong_usage_gets_one_line_and_status_2(cli, arguments, words, tmp_path):
    result = cli(*arguments.split())
    assert_refused(result, *words)
    assert (result.returncode, list(tmp_path.iterdir())) == (2, [])


def test_what_is_not_the_fault_of_the_flags_gets_status_1(cli, own_settings):
    assert cli("convert", "gone.png").returncode == 1
    own_settings.write_text("severity = 2\n")
    assert cli("lut", "a.cube").returncode == 1


@pytest.mark.parametrize("arguments", ["chart.png -m none", "-m none chart.png", "bare -m none"])
def test_a_file_alone_is_played(cli, tmp_path, arguments):
    (tmp_path / "bare").write_bytes(patches(tmp_path / "chart.png").read_bytes())
    result = cli(*arguments.split(), "--to", "a.mkv", "--duration", 0.1)
    assert result.returncode == 0, result.stderr
    assert (tmp_path / "a.mkv").stat().st_size


def test_a_missing_file_is_not_taken_for_a_command(cli):
    assert_refused(cli("gone.mp4"), "gone.mp4 does not exist")


def test_a_warning_of_our_own_is_one_plain_line(cli, monkeypatch):
    def write_cube(*_, **__):
        warnings.warn("this will be slow", FallbackWarning, stacklevel=1)

    monkeypatch.setattr("livecvd.files.cube.write_cube", write_cube)
    with warnings.catch_warnings(action="always"):
        assert cli("lut", "a.cube").stderr.startswith("livecvd: this will be slow\n")


def test_piped_output_survives_a_letter_outside_its_code_page():
    script = "import livecvd, livecvd.cli; livecvd.__version__ = '\\u0141\\xe9'; livecvd.cli.main()"
    environment = os.environ | {"PYTHONIOENCODING": "cp1252"}
    shown = subprocess.check_output([sys.executable, "-c", script, "--version"], env=environment)
    assert shown.strip() == b"livecvd \\u0141\xe9"
