"""Time the commands that are mostly start-up, against a bare Python's start.

    python benchmarks/start_up.py PHOTO

PHOTO is a small still, of well under a megapixel. `toggle` reaches a real listener, on a display of
its own. Needs Linux or macOS.
"""

import argparse
import os
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

from convert import LIVECVD, measure

# The window's own listener, with no window.
LISTENER = """
from PySide6.QtCore import QCoreApplication
from livecvd.system.channel import Listener
application = QCoreApplication()
listener = Listener("toggle", lambda: None)
print(flush=True)
application.exec()
"""


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("photo", type=Path)
    parser.add_argument("--rounds", type=int, default=9)
    arguments = parser.parse_args()
    photo, bare = arguments.photo.absolute(), '`python -c ""`'
    commands = {
        bare: (sys.executable, "-c", ""),
        "`livecvd toggle`": (*LIVECVD, "toggle"),
        "`livecvd --help`": (*LIVECVD, "--help"),
        "loading NumPy and Pillow": (sys.executable, "-c", "import numpy, PIL.Image"),
        "`livecvd convert PHOTO`": (*LIVECVD, "convert", photo, f"a{photo.suffix}", "--overwrite"),
    }
    with tempfile.TemporaryDirectory() as name:
        os.environ |= {"XDG_RUNTIME_DIR": name, "TMPDIR": name}
        with subprocess.Popen([sys.executable, "-c", LISTENER], stdout=subprocess.PIPE) as listener:
            try:
                listener.stdout.readline()
                _, *runs = [  # the first round compiles the modules
                    {title: measure(*run, folder=Path(name)) for title, run in commands.items()}
                    for _ in range(arguments.rounds + 1)
                ]
            finally:
                listener.kill()
    seconds = {title: statistics.median(run[title].seconds for run in runs) for title in commands}
    print("| Command | Seconds | Times a bare Python |\n|---|---|---|")
    for title, median in seconds.items():
        print(f"| {title} | {median:.3f} | {median / seconds[bare]:.1f} |")


if __name__ == "__main__":
    main()
