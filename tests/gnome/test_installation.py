"""`livecvd extension`, and what is said when the extension is not in order. GNOME is a stand-in."""

import json
import re
import sys

import pytest

from livecvd.errors import UnavailableError
from livecvd.gnome import installation, link, shell
from livecvd.gnome.installation import UUID, ExtensionNeededError

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="GNOME runs on Linux")

OTHERS = ["dash-to-dock@micxgx.gmail.com", "it's@odd"]


class StandIn:
    """Prints as gnome-shell and gsettings do."""

    def __init__(self):
        self.version, self.saves = "48.7", True
        self.keys = {
            "enabled-extensions": repr(OTHERS),
            "disabled-extensions": "@as []",
            "disable-user-extensions": "false",
        }

    def __call__(self, program, verb, _schema="", key="", value=""):
        if program == "gnome-shell":
            return self.version and f"GNOME Shell {self.version}"
        if verb == "set" and self.saves:
            self.keys[key] = value
        return self.keys[key]


@pytest.fixture
def gnome(monkeypatch, tmp_path):
    for name in ("XDG_DATA_HOME", "XDG_RUNTIME_DIR"):
        monkeypatch.setenv(name, str(tmp_path))
    monkeypatch.setattr(shell, "_running_version", lambda: None)
    monkeypatch.setattr(shell, "_run", stand_in := StandIn())
    return stand_in


def test_installing_twice_and_removing_leave_other_extensions_alone(gnome):
    gnome.keys["disabled-extensions"] = repr([UUID, "off@example.org"])
    (neighbor := installation.folder().with_name(OTHERS[0])).mkdir(parents=True)
    for _ in range(2):
        installation.install()
        installation.check()
        assert shell.setting("enabled-extensions") == [*OTHERS, UUID]
        assert shell.setting("disabled-extensions") == ["off@example.org"]
    assert installation.remove()
    assert not installation.remove()
    assert shell.setting("enabled-extensions") == OTHERS
    assert list(neighbor.parent.iterdir()) == [neighbor]


def test_an_upgrade_of_livecvd_or_of_gnome_is_noticed_and_mended(gnome, monkeypatch):
    def is_stale_until_installed():
        with pytest.raises(ExtensionNeededError, match=r"another version.*'livecvd extension'"):
            link.connect()
        installation.install()
        installation.check()

    gnome.version = "44.1"
    installation.install()
    assert "export default" not in (installation.folder() / "extension.js").read_text()
    gnome.version = "45.beta"
    is_stale_until_installed()
    assert "export default" in (installation.folder() / "extension.js").read_text()
    (installation.folder() / "filter.js").rename(installation.folder() / "older.js")
    is_stale_until_installed()
    assert not (installation.folder() / "older.js").exists()
    monkeypatch.setattr(sys, "executable", "/another/python")
    is_stale_until_installed()


@pytest.mark.parametrize(
    ("version", "words"),
    [("42.9", "this is GNOME 42"), ("99.0", "newer livecvd"), ("", "not on this computer")],
)
def test_an_unknown_gnome_gets_a_reason_and_no_files(gnome, version, words):
    gnome.version = version
    for attempt in (installation.install, link.connect):
        with pytest.raises(UnavailableError, match=words):
            attempt()
    assert not installation.folder().exists()


def test_the_switch_for_all_extensions_is_left_to_the_user(gnome):
    gnome.keys["disable-user-extensions"] = "true"
    installation.install()
    assert gnome.keys["disable-user-extensions"] == "true"
    assert "Extensions app" in link.next_step()
    with pytest.raises(UnavailableError, match="all extensions switched off"):
        link.connect()


def test_settings_that_are_not_saved_and_a_blocked_folder_are_reported(gnome, tmp_path):
    (tmp_path / "gnome-shell").touch()
    with pytest.raises(UnavailableError, match=r"cannot change .*gnome-shell"):
        installation.install()
    (tmp_path / "gnome-shell").unlink()
    gnome.saves = False
    with pytest.raises(UnavailableError, match="without sudo"):
        installation.install()


@pytest.mark.parametrize(
    ("command", "admitted"),
    [
        ("python -m livecvd overlay", True),
        ("/a/python3 -P -m livecvd.window", True),
        ("/a/python /home/b/.local/bin/livecvd", True),
        ("python -sP ./livecvd name", True),
        ("python -m livecvd_spy", False),
        ("python spy.py -m livecvd", False),
        ("python -c spy()#/livecvd", False),
        ("python -cspy()#/livecvd", False),
        ("python -i -m livecvd", False),
        ("livecvd", False),
    ],
)
def test_only_livecvds_own_command_lines_are_admitted(gnome, command, admitted):
    installation.install()
    pattern = json.loads((installation.folder() / "client.json").read_text())["command"]
    assert bool(re.search(pattern, command.replace(" ", "\0") + "\0")) == admitted


@pytest.mark.parametrize("answer", ["Install", "Cancel"])
def test_the_window_offers_it(gnome, monkeypatch, answer):
    monkeypatch.setenv("QT_QPA_PLATFORM", "offscreen")
    from PySide6.QtCore import QTimer
    from PySide6.QtWidgets import QApplication

    from livecvd.window.pages.extension_offer import obstacle

    application = QApplication.instance() or QApplication([])
    monkeypatch.setattr(shell, "on_gnome", lambda: True)

    def press():
        buttons = application.activeModalWidget().buttons()
        next(button for button in buttons if answer in button.text()).click()

    QTimer.singleShot(0, press)
    assert ("log out" if answer == "Install" else "'livecvd extension'") in obstacle()
    assert installation.folder().exists() == (answer == "Install")
