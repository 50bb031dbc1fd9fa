"""One log-in for each version of GNOME, after a first that installs the extension."""

import shutil
import subprocess
from contextlib import closing

import pytest

from livecvd.gnome import installation
from tests.gnome.client import Client, noise
from tests.gnome.shell import HEIGHT, SUITES, WIDTH, add_probe, log_in
from tests.support import run_cli


def pytest_collection_modifyitems(items):
    for item in items:
        if "first_log_in" in item.fixturenames:
            item.add_marker(pytest.mark.slow)


@pytest.fixture(scope="session", params=SUITES, ids="gnome{}".format)
def version(request):
    return request.param


@pytest.fixture(scope="session")
def first_log_in(version, tmp_path_factory):
    """Gives the folder, and what each of a new user's commands did."""
    folder = tmp_path_factory.mktemp(f"gnome{version}")
    with log_in(folder, version) as shell, pytest.MonkeyPatch.context() as patch:
        shell.enter(patch)
        patch.setenv("LIVECVD_SETTINGS", str(folder / "settings.toml"))
        add_probe(version)
        fractions = "org.gnome.mutter", "experimental-features", "['scale-monitor-framebuffer']"
        subprocess.run(["gsettings", "set", *fractions], check=True)
        results = [run_cli(command) for command in ("overlay", "extension", "overlay")]
    return folder, results


@pytest.fixture(scope="session")
def logged_in(version, first_log_in):
    with log_in(first_log_in[0], version) as shell:
        yield shell


@pytest.fixture
def shell(logged_in, monkeypatch):
    logged_in.enter(monkeypatch)
    logged_in.park()
    before = logged_in.complaints()
    yield logged_in
    assert logged_in.complaints() == before


@pytest.fixture
def spare_shell(version, first_log_in, tmp_path, monkeypatch):
    """For a test that locks the screen or disables the extension.

    The Shell then restarts the extensions that were enabled after ours, which `desktop`'s own does
    not survive. So here ours is enabled last. Locking restarts them all.
    """
    shutil.copytree(first_log_in[0] / "home", tmp_path / "home", symlinks=True)
    keys = tmp_path / "home/.config/glib-2.0/settings/keyfile"
    keys.write_text(keys.read_text().replace(f", '{installation.UUID}'", ""))
    with log_in(tmp_path, version) as shell:
        shell.enter(monkeypatch)
        shell.enable()
        yield shell
        assert not shell.complaints()


@pytest.fixture
def client(shell):
    with closing(Client()) as client:
        yield client


@pytest.fixture
def bare(shell):
    """What the monitor shows with no filter: a background of every kind of color."""
    shell.set_background(pixels := noise(HEIGHT, WIDTH))
    shell.shows(pixels, "the background")
    return pixels
