"""Which GNOME Shell this is, its settings and its notifications."""

import ast
import os
import re
import shutil
import subprocess
from contextlib import suppress
from typing import Any

from livecvd.errors import UnavailableError
from livecvd.live.sources.screen.systems import on_wayland

_PATIENCE = 10.0


def on_gnome() -> bool:
    """On Wayland. Other desktops call themselves GNOME too, but have no Shell."""
    named = "GNOME" in os.environ.get("XDG_CURRENT_DESKTOP", "").split(":")
    return named and on_wayland() and _running_version() is not None


def version() -> int:
    """The major version of the running Shell, or else of the installed one."""
    if found := re.search(r"\d+", _running_version() or _run("gnome-shell", "--version")):
        return int(found[0])
    raise UnavailableError(
        "the extension is for GNOME Shell, which is not on this computer; 'livecvd doctor' says"
        " whether the overlay can run without it"
    )


def setting(key: str) -> Any:
    """A list of strings, or a truth value."""
    text = _run("gsettings", "get", "org.gnome.shell", key).removeprefix("@as ")
    try:
        return ast.literal_eval(text.capitalize() if text.isalpha() else text)
    except (SyntaxError, ValueError) as error:
        raise _no_settings("read") from error


def set_listed(key: str, entry: str, listed: bool) -> None:
    """Put an entry in a list or take it out. The others stay as they are."""
    entries = setting(key)
    if (entry in entries) != listed:
        entries = [*entries, entry] if listed else [other for other in entries if other != entry]
        _run("gsettings", "set", "org.gnome.shell", key, repr(entries))
        if setting(key) != entries:  # gsettings exits with 0 even when it has saved nothing
            raise _no_settings("change")


def notify(text: str) -> None:
    """It needs no extension."""
    name = "org.freedesktop.Notifications"
    _call(name, name, "Notify", "susssasa{sv}i", "livecvd", 0, "", "livecvd", text, [], {}, -1)


def _no_settings(verb: str) -> UnavailableError:
    return UnavailableError(
        f"cannot {verb} GNOME's list of extensions with 'gsettings'; run this from a terminal on"
        " the desktop, without sudo"
    )


def _run(program: str, *arguments: str) -> str:
    """Its output, if any. The system's own comes first, since conda's gsettings saves nothing."""
    with suppress(OSError, subprocess.SubprocessError):
        command = [shutil.which(program, path=os.defpath) or program, *arguments]
        done = subprocess.run(command, capture_output=True, encoding="utf-8", timeout=_PATIENCE)
        return done.stdout.strip()
    return ""


def _running_version() -> str | None:
    get = "org.freedesktop.DBus.Properties", "Get"
    answer = _call("org.gnome.Shell", *get, "ss", "org.gnome.Shell", "ShellVersion")
    return answer[0][1] if answer else None


def _call(name: str, interface: str, method: str, signature: str, *body: object) -> Any:
    """The answer of a service on the session bus, or None."""
    # Only Linux has jeepney. It reports a missing bus and a missing Shell in all these ways.
    with suppress(ImportError, KeyError, OSError, RuntimeError, ValueError):
        from jeepney import DBusAddress, MessageType, new_method_call
        from jeepney.io.blocking import open_dbus_connection

        address = DBusAddress("/" + name.replace(".", "/"), name, interface)
        with open_dbus_connection(auth_timeout=_PATIENCE) as bus:
            call = new_method_call(address, method, signature, body)
            reply = bus.send_and_get_reply(call, timeout=_PATIENCE)
        if reply.header.message_type == MessageType.method_return:
            return reply.body
    return None
