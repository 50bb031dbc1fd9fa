"""Settings and fixtures for the whole suite."""

import os
from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, max_examples=30, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def own_settings(tmp_path_factory, monkeypatch):
    """No test reads or writes the user's saved settings."""
    path = tmp_path_factory.mktemp("settings") / "settings.toml"
    monkeypatch.setenv("LIVECVD_SETTINGS", str(path))
    return path


@pytest.fixture(autouse=True)
def trash(tmp_path_factory, monkeypatch):
    """No test fills the user's trash. This lists what went into a stand-in for it."""
    trashed = []

    def send(path):
        trashed.append(Path(path).rename(tmp_path_factory.mktemp("trash") / Path(path).name))

    monkeypatch.setattr("send2trash.send2trash", send)
    return trashed


@pytest.fixture(autouse=True)
def not_on_the_users_gnome(monkeypatch):
    """On GNOME, commands would go to the user's own Shell."""
    monkeypatch.delenv("XDG_CURRENT_DESKTOP", raising=False)


@pytest.fixture(scope="session")
def corpus():
    """A folder of real files, with photos/, clips/, exif/ and pngsuite/ in it."""
    folder = os.environ.get("LIVECVD_CORPUS")
    if not folder:
        pytest.skip("set LIVECVD_CORPUS to a folder of real files")
    return Path(folder)
