"""Unpacks the Linux app in a system that has no Python, and uses it there. Needs root.

    LIVECVD_APP=dist/livecvd-VERSION-linux-x86_64.tar.xz LIVECVD_BARE_SYSTEM=FOLDER \
        pytest tests/check_linux_app.py

The folder is the root of that system; `.ci/run apps` makes one. The X server runs outside it.
"""

import os
import shutil
import signal
import subprocess
from pathlib import Path

import av
import numpy as np
import PIL.Image
import pillow_heif
import pytest

import livecvd
from tests.desktop import private_desktop, running
from tests.gnome.shell import HEIGHT, WIDTH, log_in
from tests.live_parts import PATIENCE, wait_for
from tests.support import assert_refused, run_cli

HOME = "/home/a user"
PROGRAM = f"{HOME}/livecvd/livecvd"
RED = 200, 40, 40
_ENTER = """root=$1 home=$2; shift 2
mount --rbind /dev "$root/dev"; mount -t proc proc "$root/proc"
exec chroot --userspec=1000:1000 "$root" env -i -C "$home" HOME="$home" PATH=/usr/bin "$@"
"""


class System:
    def __init__(self, root):
        self.root, self.home = root, root / HOME[1:]

    def command(self, *arguments):
        """As an ordinary user, in their home. Variables may come first, as NAME=VALUE."""
        # These choose NumPy's matrix code, and so the last bit of a result.
        kept = [f"{name}={os.environ[name]}" for name in os.environ if name.startswith("OPENBLAS_")]
        enter = "unshare", "-m", "sh", "-ec", _ENTER, "-", self.root, HOME
        return [*enter, *kept, *map(str, arguments)]

    def run(self, *arguments):
        return subprocess.run(self.command(*arguments), capture_output=True, text=True)

    def livecvd(self, *arguments):
        result = self.run(PROGRAM, *arguments)
        assert result.returncode == 0, result.stderr
        return result.stdout

    def started(self, desktop, *arguments):
        streams = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE}
        return running(self.command(f"DISPLAY={desktop.display}", *arguments), **streams)


@pytest.fixture(scope="module")
def system():
    system = System(Path(os.environ["LIVECVD_BARE_SYSTEM"]))
    assert not list(system.root.glob("usr/**/*python3*[0-9]")) and system.run("python3").returncode
    shutil.rmtree(system.home, ignore_errors=True)
    system.home.mkdir()
    os.chown(system.home, 1000, 1000)
    shutil.copy(os.environ["LIVECVD_APP"], system.home / "download")
    subprocess.run(system.command("tar", "-xf", "download"), check=True)
    chart = PIL.Image.open(Path(__file__).parents[1] / "docs/images/demo.png").convert("RGB")
    chart.reduce(4).save(system.home / "chart.png")
    return system


@pytest.fixture(scope="module")
def desktop():
    with private_desktop(1280, 800) as desktop:
        desktop.run("hsetroot", "-solid", "#{:02X}{:02X}{:02X}".format(*RED))
        desktop.xdotool("mousemove", 0, 0)
        yield desktop


def pixels(path):
    return np.asarray(PIL.Image.open(path).convert("RGB"), int)


def shows(desktop, color):
    return np.abs(desktop.screenshot()[790, 1270] - np.ravel(color).astype(int)).max() <= 1


def test_the_download_is_small_and_has_its_licenses(system):
    assert (system.home / "download").stat().st_size <= 150e6
    licenses = system.home / "livecvd/licenses"
    assert "x265" in (licenses / "README.txt").read_text()
    for name in ("texts/GPL-3.txt", "texts/LGPL-3.txt", "packages/livecvd/LICENSE"):
        assert (licenses / name).stat().st_size > 1000
    for name in ("pyvirtualcam", "pytest", "hypothesis", "mypy"):
        assert not list(system.home.glob(f"livecvd/_internal/{name}*"))


def test_it_has_the_packages_commands_and_data(system):
    assert system.livecvd("--version") == run_cli("--version").stdout
    assert system.livecvd("--help").split() == run_cli("--help").stdout.split()
    assert_refused(system.run(PROGRAM, "convert", "missing.png"), "missing.png")
    assert "which the app cannot contain" in system.run(PROGRAM, "doctor").stdout
    package = Path(livecvd.__file__).parent
    for path in package.glob("gnome/extension/**/*.*"):
        copy = system.home / "livecvd/_internal/livecvd" / path.relative_to(package)
        assert path.suffix in (".py", ".pyc") or copy.read_bytes() == path.read_bytes()


def test_the_demo_is_written_by_the_native_back_end_and_can_be_converted(system):
    system.livecvd("demo", "--backend", "native")
    system.livecvd("convert", "livecvd-demo.mp4", "-o", "again.mp4")
    counts = []
    for name in ("livecvd-demo.mp4", "again.mp4"):
        with av.open(system.home / name) as video:
            counts.append(sum(1 for _ in video.decode(video=0)))
    assert counts[0] == counts[1] > 1


# Between them, these use each part of SciPy that livecvd does, and each library that reads stills.
@pytest.mark.parametrize(
    ("kind", "flags"),
    [("png", []), ("heic", ["-m", "fujita"]), ("webp", ["-m", "bao"]), ("jpg", ["-m", "tanaka"])],
)
def test_a_still_comes_out_as_from_the_package(system, kind, flags, tmp_path):
    pillow_heif.register_heif_opener()
    PIL.Image.open(system.home / "chart.png").save(still := system.home / f"still.{kind}")
    system.livecvd("convert", still.name, "-o", f"from-{kind}.png", *flags)
    assert run_cli("convert", still, "-o", tmp_path / "expected.png", *flags).returncode == 0
    result = pixels(system.home / f"from-{kind}.png")
    assert (result == pixels(tmp_path / "expected.png")).all()
    assert (result != pixels(still)).any()


def test_the_published_methods_run(system):
    PIL.Image.open(system.home / "chart.png").resize((24, 16)).save(system.home / "tiny.png")
    assert "rasche" in system.livecvd("compare", "tiny.png", "--exact", "--json")


def test_opened_from_an_icon_it_shows_the_start_page(system, desktop):
    with system.started(desktop, PROGRAM) as process:
        window = desktop.window("^Start - livecvd$")
        wait_for(lambda: len(np.unique(desktop.screenshot(window))) > 100, "text and pictures")
        desktop.xdotool("windowactivate", "--sync", window, "key", "alt+F4")
        assert process.wait(PATIENCE) == 0


def test_its_menu_entry_opens_a_file(system, desktop):
    system.livecvd("launcher")
    entry = (system.home / ".local/share/applications/livecvd.desktop").read_text()
    command = dict(line.partition("=")[::2] for line in entry.splitlines())["Exec"]
    with system.started(desktop, "sh", "-c", f"exec {command.replace('%f', 'chart.png')}"):
        desktop.window("^chart.png - livecvd$")


def test_the_overlay_recolors_and_its_guard_takes_it_away_when_it_freezes(system, desktop):
    recolored = livecvd.recolor(np.array([[RED]], np.uint8), "deutan", method="daltonize")
    wait_for(lambda: shows(desktop, RED) and not shows(desktop, recolored), "the wallpaper")
    with system.started(desktop, PROGRAM, "overlay", "-m", "daltonize") as process:
        wait_for(lambda: shows(desktop, recolored), "the overlay")
        process.send_signal(signal.SIGSTOP)
        try:
            wait_for(lambda: shows(desktop, RED), "the guard")
        finally:
            process.send_signal(signal.SIGCONT)
        wait_for(lambda: shows(desktop, recolored), "the overlay again")
        assert system.run(f"DISPLAY={desktop.display}", PROGRAM, "toggle").returncode == 0
        wait_for(lambda: shows(desktop, RED), "it to be switched off")
        process.send_signal(signal.SIGINT)
        assert process.wait(PATIENCE) == 0


def test_on_gnome_it_has_a_window_and_an_overlay(system, tmp_path, monkeypatch):
    """Outside that system, since the extension refuses a program in a container."""
    program = system.root / PROGRAM[1:]
    with log_in(tmp_path, 43) as shell:
        shell.enter(monkeypatch)
        subprocess.run([program, "extension"], check=True)
    with log_in(tmp_path, 43) as shell:
        shell.enter(monkeypatch)
        shell.set_background(red := np.full((HEIGHT, WIDTH, 3), RED, np.uint8))
        shell.shows(red, "the background")
        with running([program, "overlay", "-m", "daltonize"]):
            shell.shows(livecvd.recolor(red, "deutan", method="daltonize"), "the overlay", 2)
        with running([program], stdin=subprocess.DEVNULL):
            shell.window("Start - livecvd")
