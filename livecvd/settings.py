"""The saved settings: one TOML file, which people also edit by hand.

A file of any earlier version must keep opening. docs/everyday.md describes the format.
"""

import codecs
import os
import re
from collections.abc import Collection, Mapping
from dataclasses import asdict
from pathlib import Path
from typing import Any

import platformdirs
import tomlkit
from tomlkit.exceptions import ParseError, TOMLKitError

from livecvd.actions import ACTIONS
from livecvd.color.deficiencies import MODELS
from livecvd.errors import OptionError, UserError, either
from livecvd.files.outputs import staged
from livecvd.methods import METHODS
from livecvd.options import Options, checked

VERSION = 1
_HOTKEYS = tuple(action.setting for action in ACTIONS.values())
NAMES = (
    "deficiency",
    "method",
    "severity",
    "strength",
    "simulate",
    "model",
    "smoothing",
    "backend",
    "threads",
    "areas",
    *_HOTKEYS,
)
NO_HOTKEY = "none"

_NEW_FILE = "# Settings for livecvd. Each key is named for a flag, and flags take precedence.\n"
# UTF-32's mark begins with UTF-16's, so it comes first.
_MARKS = {
    "utf-32": (codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE),
    "utf-16": (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE),
}
_MODIFIERS = {
    "Ctrl": ("ctrl", "control"),
    "Alt": ("alt", "option"),
    "Shift": ("shift",),
    "Super": ("super", "win", "cmd", "command", "meta"),
}
_BOOLEAN = re.compile(r"^([^#=\n]*=[ \t]*)(true|false)\b", re.IGNORECASE | re.MULTILINE)
_PERCENTAGE = re.compile(r"^([^#=\n]*=[ \t]*)([0-9.]+ ?%)", re.MULTILINE)


def path() -> Path:
    if chosen := os.environ.get("LIVECVD_SETTINGS"):
        return Path(os.path.expanduser(chosen))  # noqa: PTH111 (Path's raises on an unknown user)
    return platformdirs.user_config_path("livecvd", appauthor=False, roaming=True) / "settings.toml"


def load() -> dict[str, Any]:
    """The saved options by name, each checked and in its standard spelling."""
    return _options(_values(_read()))


def hotkeys(toggle_keys: str | None = None) -> dict[str, str]:
    """Each action's keys. A default gives way where its keys have been chosen for another."""
    values = _values(_read()) | ({"hotkey": toggle_keys} if toggle_keys else {})
    chosen = {values.get(setting) for setting in _HOTKEYS}
    return {
        name: values.get(action.setting, NO_HOTKEY if action.keys in chosen else action.keys)
        for name, action in ACTIONS.items()
    }


def checked_hotkey(value: object, setting: str = "hotkey") -> str:
    """Keys in their standard spelling, as in Ctrl+Alt+Shift+C, or NO_HOTKEY."""
    *held, key = (part.strip() for part in str(value).lower().split("+"))
    if not held and key in (NO_HOTKEY, "off", "false", ""):
        return NO_HOTKEY
    modifiers = [name for name, words in _MODIFIERS.items() if not set(held).isdisjoint(words)]
    types_text = set(modifiers) <= {"Shift"}
    if len(modifiers) == len(held) and (
        re.fullmatch("f([1-9]|1[0-2])", key)
        or (re.fullmatch("[a-z0-9]|space", key) and not types_text)
    ):
        return "+".join([*modifiers, key.capitalize()])
    raise OptionError(
        f"{setting} must be like Ctrl+Alt+Shift+C, not {value!r}; join Ctrl, Alt or Super to a"
        f" letter, a digit or Space, or use one of F1 to F12, or {NO_HOTKEY}"
    )


def resolve(flags: Mapping[str, Any], ignore: Collection[str] = ()) -> tuple[Options, list[str]]:
    """The flags, over the saved options not in `ignore`, over the defaults; and notes for the user.

    A saved method or model that does not cover a flagged deficiency gives way to the default.
    """
    given: dict[str, Any] = {name: checked(name, value) for name, value in flags.items()}
    saved = {name: value for name, value in load().items() if name not in {*ignore, *given}}
    values = saved | given
    notes = []
    if "deficiency" in given:
        for name in _uncovering(values) & saved.keys():
            notes.append(
                f"the saved {name}, {values.pop(name)}, does not cover {given['deficiency']}; "
                f"using {getattr(Options, name)}"
            )
    try:
        return Options(**values), sorted(notes)
    except OptionError as error:
        if "deficiency" not in saved:
            raise
        if not _uncovering(values) & given.keys():
            raise _broken(f"has values that clash: {error}") from None
        raise OptionError(f"{error} (the deficiency is saved in {path()}; -d sets it)") from None


def save(changes: Mapping[str, Any]) -> Path:
    """Set some options, keeping the file's other keys and its comments; None removes a key.

    A file that cannot be loaded is left as it is, and its error is raised.
    """
    document = _read()
    new: dict[str, Any] = {
        name: value if value is None else _checked(name, value) for name, value in changes.items()
    }
    values = {name: value for name, value in (_values(document) | new).items() if value is not None}
    for name in _uncovering(values) - new.keys():
        new[name] = values[name] = getattr(Options, name)
    Options(**_options(values))  # what is saved must load again
    keys = {key.lower(): key for key in document}
    for name, value in {"version": VERSION, **new}.items():
        if name not in ("version", *NAMES):
            raise OptionError(f"{name} cannot be saved; use {either(NAMES)}")
        if value is not None:
            document[keys.get(name, name)] = value
        elif name in keys:
            del document[keys[name]]
    _write(document.as_string())
    return path()


def changed(options: Options, changes: Mapping[str, Any]) -> Options:
    """As in `save`, a method or model that no longer covers the deficiency gives way."""
    values = asdict(options) | dict(changes)
    dropped = _uncovering(values) - changes.keys()
    return Options(**{name: value for name, value in values.items() if name not in dropped})


def _checked(name: str, value: object) -> object:
    return checked_hotkey(value, name) if name in _HOTKEYS else checked(name, value)


def _options(values: Mapping[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in values.items() if name not in _HOTKEYS}


def _uncovering(values: Mapping[str, Any]) -> set[str]:
    """Which of "method" and "model" do not cover the deficiency."""
    covered = {
        "method": METHODS[values.get("method", Options.method)].deficiencies,
        "model": MODELS[values.get("model", Options.model)],
    }
    deficiency = values.get("deficiency", Options.deficiency)
    return {name for name in covered if deficiency not in covered[name]}


def _read() -> tomlkit.TOMLDocument:
    try:
        data = path().read_bytes()
    except FileNotFoundError:
        return tomlkit.parse(_NEW_FILE)
    except OSError as error:
        raise _broken(f"cannot be read ({error.strerror})") from error
    encoding = next((name for name, marks in _MARKS.items() if data.startswith(marks)), "utf-8-sig")
    # Keys and values are ASCII, and a comment in some old code page keeps its bytes.
    text = data.decode(encoding, "surrogateescape" if encoding == "utf-8-sig" else "replace")
    if "\0" in text:
        raise _broken("is not UTF-8 text")
    text = re.sub("\r\n?", "\n", text).replace("\N{NO-BREAK SPACE}", " ")
    text = _BOOLEAN.sub(lambda match: match[1] + match[2].lower(), text)
    text = _PERCENTAGE.sub(r'\1"\2"', text)
    try:
        return tomlkit.parse(text)
    except ParseError as error:
        raise _broken(_syntax_problem(text, error)) from error
    except TOMLKitError as error:
        raise _broken(f"is not valid TOML ({error})") from error


def _syntax_problem(text: str, error: ParseError) -> str:
    if isinstance(error.__cause__, TOMLKitError):  # a repeated key, whose line tomlkit misplaces
        return f"is not valid TOML ({str(error.__cause__).rstrip('.')})"
    line = text.split("\n")[error.line - 1].strip()[:60]
    return (
        f"has an error in line {error.line}, {line!a}; "
        'lines look like deficiency = "deutan" or severity = 0.6'
    )


def _values(document: tomlkit.TOMLDocument) -> dict[str, Any]:
    found = document.unwrap()
    values = {key.lower(): _unquoted(value) for key, value in found.items()}
    # The version comes first: a newer file may have keys that this release does not know.
    version = values.get("version", 1)
    if isinstance(version, bool) or not isinstance(version, int | float) or not version >= 1:
        raise _broken(f"has version = {version!r}, which should be version = {VERSION}")
    if version > VERSION:
        raise UserError(
            f"{path()} has version {version} settings, and this livecvd reads up to version "
            f"{VERSION}; upgrade livecvd, or move that file away"
        )
    for key in found:
        if key.lower() not in ("version", *NAMES):
            raise _broken(f"has an unknown key, {key!r}; the keys are {', '.join(NAMES)}")
        if sum(other.lower() == key.lower() for other in found) > 1:
            raise _broken(f"sets {key.lower()} twice")
    try:
        return {name: _checked(name, values[name]) for name in NAMES if name in values}
    except OptionError as error:
        raise _broken(f"has a bad value: {error}") from error


def _unquoted(value: object) -> object:
    """A number or truth value that was put in quotes is as good as one that was not."""
    if isinstance(value, str) and re.fullmatch(r"[0-9]{1,9}(\.[0-9]+)?", value.strip()):
        return float(value) if "." in value else int(value)
    return {"true": True, "false": False}.get(str(value).strip().lower(), value)


def _write(text: str) -> None:
    target = path()
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise UserError(
            f"cannot create {target.parent}: {error.strerror}; set LIVECVD_SETTINGS to another path"
        ) from error
    with staged(target, overwrite=True) as temporary:
        temporary.write_text(text, "utf-8", "surrogateescape")


def _broken(problem: str) -> UserError:
    return UserError(f"{path()} {problem}. Mend that file, or delete it to use the defaults")
