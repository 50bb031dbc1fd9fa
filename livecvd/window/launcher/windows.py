"""Windows: a shortcut to pythonw.exe, or the app's livecvdw.exe, which open no console.

It goes in the Start menu, or for log-in in the Startup folder.
It is made through the shell's IShellLinkW, which unlike the scripting host takes any name.
"""

import ctypes
import struct
import sys
from contextlib import ExitStack
from ctypes import byref, c_char_p, c_int, c_void_p, c_wchar_p
from pathlib import Path
from typing import Any
from uuid import UUID

import platformdirs

from livecvd.errors import UnavailableError
from livecvd.window.launcher import ARGUMENTS, DESCRIPTION, LOGIN_ARGUMENTS
from livecvd.window.toolkit.icon import icon
from livecvd.window.toolkit.qt import APPLICATION_ID

assert sys.platform == "win32"

_SHELL_LINK = UUID("00021401-0000-0000-c000-000000000046").bytes_le
_ISHELL_LINK_W = UUID("000214f9-0000-0000-c000-000000000046").bytes_le
_IPERSIST_FILE = UUID("0000010b-0000-0000-c000-000000000046").bytes_le
_IPROPERTY_STORE = UUID("886d8eeb-8cf2-4446-8d02-cdba1dbdcf99").bytes_le
_APP_USER_MODEL_ID = UUID("9f4c2855-9f79-4b39-a8d0-e1d42de1d5f3").bytes_le + struct.pack("<I", 5)
_VT_LPWSTR = 31
_IN_PROCESS, _MAX_PATH = 1, 260
_CSIDL_PROGRAMS, _CSIDL_STARTUP, _CREATE = 2, 7, 0x8000
# Places in the tables of methods: of IUnknown, IPersistFile, IPropertyStore and IShellLinkW.
_QUERY_INTERFACE, _RELEASE = 0, 2
_SAVE = 6
_SET_VALUE, _COMMIT = 6, 7
_SET_DESCRIPTION, _SET_FOLDER, _SET_ARGUMENTS, _SET_ICON, _SET_PATH = 7, 9, 11, 17, 20


def paths(at_login: bool) -> tuple[Path, ...]:
    folder = ctypes.create_unicode_buffer(_MAX_PATH)
    which = _CSIDL_STARTUP if at_login else _CSIDL_PROGRAMS
    ctypes.oledll.shell32.SHGetFolderPathW(None, which | _CREATE, None, 0, folder)
    if at_login:
        return (Path(folder.value, "livecvd overlay.lnk"),)
    data = platformdirs.user_data_path("livecvd", appauthor=False)
    return Path(folder.value, "livecvd.lnk"), data / "livecvd.ico"


def write(at_login: bool) -> None:
    entry, *pictures = paths(at_login)
    python = Path(sys.executable).with_name(
        "livecvdw.exe" if getattr(sys, "frozen", False) else "pythonw.exe"
    )
    if not python.exists():
        raise UnavailableError(f"{python} is missing; install Python from python.org")
    link, ole = c_void_p(), ctypes.oledll.ole32
    with ExitStack() as stack:
        ole.CoInitialize(None)
        stack.callback(ctypes.windll.ole32.CoUninitialize)
        ole.CoCreateInstance(_SHELL_LINK, None, _IN_PROCESS, _ISHELL_LINK_W, byref(link))
        stack.callback(_call, link, _RELEASE)
        for method, text in (
            (_SET_PATH, python),
            (_SET_ARGUMENTS, " ".join(LOGIN_ARGUMENTS if at_login else ARGUMENTS)),
            (_SET_FOLDER, Path.home()),
            (_SET_DESCRIPTION, DESCRIPTION),
        ):
            _call(link, method, c_wchar_p(str(text)))
        for picture in pictures:
            icon(256).save(picture)
            _call(link, _SET_ICON, c_wchar_p(str(picture)), c_int(0))
        if not at_login:
            _set_identity(_interface(link, _IPROPERTY_STORE, stack))
        _call(_interface(link, _IPERSIST_FILE, stack), _SAVE, c_wchar_p(str(entry)), c_int(1))


def _set_identity(properties: c_void_p) -> None:
    """The taskbar pins the shortcut whose identity the window has, or else bare Python."""
    text = ctypes.create_unicode_buffer(APPLICATION_ID)
    value = struct.pack("HPP", _VT_LPWSTR, ctypes.addressof(text), 0)  # a PROPVARIANT
    _call(properties, _SET_VALUE, c_char_p(_APP_USER_MODEL_ID), c_char_p(value))
    _call(properties, _COMMIT)


def _interface(instance: c_void_p, identifier: bytes, stack: ExitStack) -> c_void_p:
    found = c_void_p()
    _call(instance, _QUERY_INTERFACE, c_char_p(identifier), ctypes.pointer(found))
    stack.callback(_call, found, _RELEASE)
    return found


def _call(instance: c_void_p, method: int, *arguments: Any) -> None:
    """A failure is raised as OSError."""
    prototype = ctypes.WINFUNCTYPE(ctypes.HRESULT, *map(type, arguments))
    prototype(method, "method")(instance, *arguments)
