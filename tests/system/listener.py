"""`listener.py KEYS` prints what `Remote.listen` says, and then a line for each flip."""

import sys

from PySide6.QtGui import QGuiApplication

from livecvd.errors import UserError
from livecvd.system.remote import Remote


def refuse():
    raise UserError("it will not")


if __name__ == "__main__":
    application = QGuiApplication([])
    remote = Remote(
        {"toggle": lambda: print("flipped", flush=True), "name": lambda: "grün", "lens": refuse}
    )
    print(remote.listen(sys.argv[1]) or "listening", flush=True)
    application.exec()
