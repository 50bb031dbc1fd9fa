"""For each version of GNOME, a first log-in installs the extension. One desktop runs at a time."""

import subprocess
from contextlib import closing

import pytest

from livecvd.gnome.shell import version as running_version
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
        if (found := running_version()) != version:  # Debian's testing suite moves on
            pytest.skip(f"{SUITES[version]} now has GNOME {found}, and not {version}")
        patch.setenv("LIVECVD_SETTINGS", str(folder / "settings.toml"))
        add_probe(version)
        fractions = "org.gnome.mutter", "experimental-features", "['scale-monitor-framebuffer']"
        subprocess.run(["gsettings", "set", *fractions], check=True)
        results = [run_cli(command) for command in ("overlay", "extension", "overlay")]
    return folder, results


@pytest.fixture(scope="module")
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
def client(shell):
    with closing(Client()) as client:
        yield client


@pytest.fixture
def bare(shell):
    """What the monitor shows with no filter: a background of every kind of color."""
    shell.set_background(pixels := noise(HEIGHT, WIDTH))
    shell.shows(pixels, "the background")
    return pixels
