"""Starting another livecvd."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

from livecvd.errors import UserError


def start(*arguments: str, module: str = "livecvd", **streams: Any) -> "subprocess.Popen[bytes]":
    """With no console, out of reach of the terminal's keys, and free to outlive this program."""
    environment = dict(os.environ)
    if ((home := Path(__file__).parents[2]) / "pyproject.toml").exists():  # perhaps not installed
        paths = str(home), environment.get("PYTHONPATH")
        environment["PYTHONPATH"] = os.pathsep.join(filter(None, paths))
    streams = dict.fromkeys(("stdin", "stdout"), subprocess.DEVNULL) | streams
    return subprocess.Popen(
        # -P keeps the folder that it starts in from hiding modules.
        [sys.executable, "-P", "-m", module, *arguments],
        env=environment,
        start_new_session=True,
        creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        **streams,
    )


class Program:
    """One whose failure is to be shown, since it has no terminal."""

    def __init__(self, *arguments: str) -> None:
        # A pipe would break when this program ends.
        self._log = tempfile.TemporaryFile()  # noqa: SIM115 (closed by `wait`)
        self.process = start(*arguments, stderr=self._log)

    def wait(self) -> None:
        """For its end. If it has failed, its last words are raised as a UserError."""
        failed = self.process.wait()
        with self._log as log:
            log.seek(0)
            lines = log.read().decode(errors="replace").splitlines()
        if failed and lines:
            raise UserError(lines[-1].removeprefix("livecvd: "))
