"""`hanging.py FOLDER ARGUMENT...` runs livecvd, whose parts hang while a file there names them."""

import sys
import time
from pathlib import Path

from livecvd.backends.contract import Backend
from livecvd.cli import main
from livecvd.live.sources.screen.x11.compositor import Compositor
from livecvd.overlay.pane import Pane

PARTS = {"capture": (Compositor, "look"), "filter": (Backend, "apply"), "gui": (Pane, "paint")}


def make_hang(owner, method, switch):
    work = getattr(owner, method)

    def hanging(*arguments):
        while switch.exists():
            time.sleep(0.02)
        return work(*arguments)

    setattr(owner, method, hanging)


if __name__ == "__main__":
    folder = Path(sys.argv.pop(1))
    for name, part in PARTS.items():
        make_hang(*part, folder / name)
    main()
