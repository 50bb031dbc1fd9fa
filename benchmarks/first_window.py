"""Time the Linux app's first window, against the installed package's.

    python -m benchmarks.first_window build/app-linux/livecvd/livecvd

Each is started as its icon starts it, in turn, on a display of its own. The time runs until the
window manager lists the window. Needs Xvfb, Openbox and xprop.
"""

import argparse
import statistics
import subprocess
import sys
import tempfile
import time

from livecvd.window.launcher import ARGUMENTS
from tests.desktop import private_desktop, running


def seconds_to_window(command: list[str], environment: dict[str, str]) -> float:
    watch = ["xprop", "-root", "-spy", "_NET_CLIENT_LIST"]
    with running(watch, env=environment, stdout=subprocess.PIPE) as watcher:
        next(line for line in watcher.stdout if "0x" not in line)  # the last window has gone
        start = time.perf_counter()
        with running(command, env=environment, stdin=subprocess.DEVNULL):
            next(line for line in watcher.stdout if "0x" in line)
            return time.perf_counter() - start


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("app", help="its executable")
    parser.add_argument("--rounds", type=int, default=9)
    arguments = parser.parse_args()
    commands = {"package": [sys.executable, *ARGUMENTS], "app": [arguments.app]}
    with private_desktop() as desktop, tempfile.TemporaryDirectory() as home:
        environment = desktop.environment | {"HOME": home, "XDG_RUNTIME_DIR": home}
        _, *runs = [  # the first round reads the files from the disk
            {name: seconds_to_window(command, environment) for name, command in commands.items()}
            for _ in range(arguments.rounds + 1)
        ]
    seconds = {name: statistics.median(run[name] for run in runs) for name in commands}
    print("| Started | Seconds | Times the package |\n|---|---|---|")
    for name, median in seconds.items():
        print(f"| {name} | {median:.3f} | {median / seconds['package']:.2f} |")


if __name__ == "__main__":
    main()
