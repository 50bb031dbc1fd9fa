import os
import tomllib
from pathlib import Path

import pytest

from livecvd import settings
from livecvd.errors import OptionError, UserError
from livecvd.options import Options

VERSION_1 = (Path(__file__).parent / "data" / "settings-version-1.toml").read_text()
VERSION_1_OPTIONS = Options("protan", "fujita", 0.65, 0.8, True, "machado", 1.5, "numpy", 2)


def test_no_file_gives_the_defaults_and_creates_none(own_settings):
    assert settings.resolve({}) == (Options(), [])
    assert not own_settings.exists()


def test_default_place_is_the_platforms_folder(monkeypatch):
    monkeypatch.delenv("LIVECVD_SETTINGS")
    assert settings.path().parts[-2:] == ("livecvd", "settings.toml")


@pytest.mark.parametrize(
    "data",
    [
        VERSION_1.encode(),
        VERSION_1.encode("utf-8-sig"),
        VERSION_1.encode("utf-16"),
        b"\xfe\xff" + VERSION_1.encode("utf-16-be"),
        ("# caf\xe9\n" + VERSION_1).encode("cp1252"),
        VERSION_1.replace("\n", "\r\n").encode(),
        VERSION_1.replace("\n", "\r").encode(),
        VERSION_1.upper().encode(),
        VERSION_1.title().encode(),
        VERSION_1.replace('"protan"', "' Protanopia '").encode(),
        VERSION_1.replace("0.65", '"0.65"').replace("true", '"True"').encode(),
        VERSION_1.replace(" = ", "\xa0=\t").encode(),
        VERSION_1.replace("version = 1\n", "").encode(),
    ],
    ids=range(13),
)
def test_version_1_opens_however_it_was_edited_and_again_after_a_save(own_settings, data):
    own_settings.write_bytes(data)
    assert settings.resolve({}) == (VERSION_1_OPTIONS, [])
    settings.save({"strength": 0.5})
    assert settings.resolve({"strength": 0.8}) == (VERSION_1_OPTIONS, [])
    assert settings.load()["strength"] == 0.5


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (b"version = 1\n\ndeficiency = deutan\n", ["line 3", 'deficiency = "deutan"']),
        (b"severity = 0,6\n", ["line 1"]),
        (b'severity = 0.6\ndeficiency = "deu', ["line 2"]),
        (b"severity = 60\n", ["severity", "0 to 1"]),
        (b"severity = nan\n", ["severity"]),
        (b"severity = [1]\n", ["severity"]),
        (b"sevrity = 0.6\n", ["'sevrity'", "severity"]),
        (b'[filter]\nmethod = "bao"\n', ["'filter'"]),
        (b'deficiency = "red"\n', ["deficiency", "protan, deutan or tritan"]),
        (b"severity = 0.6\nseverity = 0.7\n", ["severity"]),
        (b"severity = 0.6\nSeverity = 0.7\n", ["severity twice"]),
        (b'version = "one"\n', ["version = 1"]),
        (b"version = 2\nnew_key = 1\n", ["version 2", "upgrade"]),
        (b"\0" * 40, ["UTF-8"]),
    ],
)
def test_a_broken_file_is_explained_and_never_overwritten(own_settings, data, words):
    own_settings.write_bytes(data)
    for action in (settings.load, lambda: settings.save({"severity": 0.5})):
        with pytest.raises(UserError) as caught:
            action()
        assert all(word in str(caught.value) for word in [str(own_settings), *words])
        assert "\n" not in str(caught.value)
    assert own_settings.read_bytes() == data


def test_saving_keeps_comments_and_other_keys(own_settings):
    own_settings.write_text('# mine\nSeverity = 0.3  # at dusk\nmethod = "bao"\n# end\n')
    settings.save({"severity": 0.7, "deficiency": "Protanomaly"})
    text = own_settings.read_text()
    assert all(comment in text for comment in ("# mine", "0.7  # at dusk", "# end"))
    expected = {"Severity": 0.7, "method": "bao", "version": 1, "deficiency": "protan"}
    assert tomllib.loads(text) == expected


def test_first_save_creates_the_folder(monkeypatch, tmp_path):
    path = tmp_path / "new" / "folder" / "settings.toml"
    monkeypatch.setenv("LIVECVD_SETTINGS", str(path))
    settings.save({"threads": 3, "simulate": True})
    settings.save({"threads": None})
    assert tomllib.loads(path.read_text()) == {"version": 1, "simulate": True}


def test_a_failed_save_leaves_the_old_file_whole(own_settings, monkeypatch):
    own_settings.write_text(VERSION_1)

    def disk_full(_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", disk_full)
    with pytest.raises(UserError, match="No space"):
        settings.save({"severity": 0.1})
    assert own_settings.read_text() == VERSION_1
    assert list(own_settings.parent.iterdir()) == [own_settings]


@pytest.mark.parametrize(
    "changes", [{"severity": 2}, {"gray": "rasche"}, {"deficiency": "tritan", "method": "bao"}]
)
def test_what_could_not_be_loaded_is_not_saved(own_settings, changes):
    with pytest.raises(UserError):
        settings.save(changes)
    assert not own_settings.exists()


def test_flags_take_precedence_even_when_false_or_default(own_settings):
    own_settings.write_text(VERSION_1)
    options, _ = settings.resolve({"simulate": False, "severity": 1.0}, ignore=["backend"])
    assert options == Options("protan", "fujita", 1.0, 0.8, False, "machado", 1.5, "auto", 2)


def test_a_saved_method_gives_way_to_a_deficiency_that_it_does_not_cover(own_settings):
    own_settings.write_text(VERSION_1)
    options, (note,) = settings.resolve({"deficiency": "tritanopia"})
    assert (options.deficiency, options.method, options.model) == ("tritan", "auto", "machado")
    assert "fujita" in note
    assert settings.changed(VERSION_1_OPTIONS, {"deficiency": "tritan"}) == options
    settings.save({"deficiency": "tritan"})
    assert settings.resolve({}) == (options, [])


def test_a_saved_deficiency_does_not_give_way_to_a_method(own_settings):
    own_settings.write_text('deficiency = "tritan"\n')
    with pytest.raises(UserError, match=r"fujita does not cover tritan.*saved in .*-d"):
        settings.resolve({"method": "fujita"})


def test_saved_values_that_clash_are_the_files_fault(own_settings):
    own_settings.write_text('deficiency = "tritan"\nmethod = "fujita"\n')
    with pytest.raises(UserError, match=r"fujita does not cover tritan.*Mend") as raised:
        settings.resolve({"strength": 0.5})
    assert not isinstance(raised.value, OptionError)


def test_a_percentage_needs_no_quotes(own_settings):
    own_settings.write_text("severity = 60%  # = 5%\n")
    assert settings.load() == {"severity": 0.6}


@pytest.mark.parametrize(
    ("typed", "spelled"),
    [
        ("shift + CTRL+alt+c", "Ctrl+Alt+Shift+C"),
        ("cmd+option+space", "Alt+Super+Space"),
        ("f12", "F12"),
        ("Ctrl+7", "Ctrl+7"),
        ("Off", "none"),
    ],
)
def test_the_hotkey_is_saved_beside_the_options(own_settings, typed, spelled):
    own_settings.write_text(VERSION_1)
    assert settings.hotkeys()["toggle"] == "Ctrl+Alt+Shift+C"
    settings.save({"hotkey": typed})
    settings.save({"strength": 0.8})
    assert (
        settings.hotkeys()["toggle"] == tomllib.loads(own_settings.read_text())["hotkey"] == spelled
    )
    assert settings.resolve({}) == (VERSION_1_OPTIONS, [])


@pytest.mark.parametrize("keys", ["C", "Shift+C", "Ctrl+", "Ctrl+F13", "Hyper+C", "Ctrl+A+B", "7"])
def test_a_hotkey_that_cannot_work_or_would_swallow_typing_is_refused(own_settings, keys):
    own_settings.write_text(f'hotkey = "{keys}"')
    with pytest.raises(UserError, match="hotkey must be like"):
        settings.hotkeys()["toggle"]


def test_a_default_key_gives_way_to_one_that_was_chosen(own_settings):
    own_settings.write_text('hotkey = "Ctrl+Alt+Shift+N"\ngrab_hotkey = "f8"')
    assert settings.hotkeys() == {
        "toggle": "Ctrl+Alt+Shift+N",
        "name": "none",
        "grab": "F8",
        "hold": "Ctrl+Alt+Shift+H",
    }
    assert settings.hotkeys("Ctrl+Alt+Shift+H")["hold"] == "none"
    assert settings.load() == {}
