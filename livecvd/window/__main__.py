"""What the application menu runs. With no terminal to print to, it shows a failure in a box."""

import sys
from pathlib import Path

from livecvd.errors import UserError
from livecvd.window.start import main
from livecvd.window.toolkit.qt import start_qt

if __name__ == "__main__":
    try:
        start_qt()
    except UserError as error:
        sys.exit(f"livecvd: {error}")
    try:
        main(file=Path(sys.argv[1]) if sys.argv[1:] else None)
    except UserError as error:
        from PySide6.QtWidgets import QMessageBox

        from livecvd.window.toolkit.widgets import sentence

        QMessageBox.critical(None, "livecvd cannot go on", sentence(str(error)))
        sys.exit(f"livecvd: {error}")
