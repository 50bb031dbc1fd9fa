"""What the app's executables run: the command line, or the start page when opened from an icon.

They also take Python's `[-P] -m livecvd.MODULE`, so that livecvd starts another livecvd, and writes
its launcher, in the same way whether it is an app or a package.
"""

import os
import runpy
import sys


def interpret(arguments: list[str], at_terminal: bool) -> tuple[str, list[str]]:
    """The module to run, and its arguments."""
    match arguments:
        case ["-P", "-m", module, *rest] | ["-m", module, *rest] if _is_ours(module):
            return module, rest
        case [] if not at_terminal:
            return "livecvd.window", []
    return "livecvd", arguments


def _is_ours(module: str) -> bool:
    return module.partition(".")[0] == "livecvd"


def _restore_environment() -> None:
    """The system's programs must not load our libraries. Our own loader has read the path."""
    if sys.platform == "linux":
        os.environ.pop("LD_LIBRARY_PATH", None)
        if original := os.environ.pop("LD_LIBRARY_PATH_ORIG", None):
            os.environ["LD_LIBRARY_PATH"] = original
    os.environ["PYINSTALLER_RESET_ENVIRONMENT"] = "1"  # so that another livecvd sets it again


def _find_our_libraries() -> None:
    """On Linux find_library knows only the system's, and mss asks it for some of XCB's."""
    import ctypes.util
    from pathlib import Path

    systems = ctypes.util.find_library

    def find_library(name: str) -> str | None:
        ours = next(Path(sys.prefix).glob(f"lib{name}.so*"), None)
        return ours.name if ours else systems(name)

    ctypes.util.find_library = find_library


def main() -> None:
    _restore_environment()
    if sys.platform == "linux":
        _find_our_libraries()
    at_terminal = all(stream is not None and stream.isatty() for stream in (sys.stdin, sys.stdout))
    for name in ("stdout", "stderr"):
        if getattr(sys, name) is None:  # on Windows, with no console
            setattr(sys, name, open(os.devnull, "w", encoding="utf-8"))  # noqa: PTH123, SIM115
    module, sys.argv[1:] = interpret(sys.argv[1:], at_terminal)
    runpy.run_module(module, run_name="__main__")


if __name__ == "__main__":
    main()
