"""On GNOME with Wayland: offering the Shell extension, when the overlay is asked for without it."""

from PySide6.QtWidgets import QApplication, QMessageBox

from livecvd.errors import UnavailableError
from livecvd.gnome import installation, link, shell


def obstacle() -> str:
    """Why the overlay cannot start yet, once the user has answered; or nothing."""
    if not shell.on_gnome():
        return ""
    try:
        try:
            link.connect().close()
        except installation.ExtensionNeededError as needed:
            if not _is_accepted(needed):
                return str(needed)
            installation.install()
            return "" if link.is_ready() else f"The extension is installed. Now {link.next_step()}."
    except UnavailableError as error:
        return str(error)
    return ""


def _is_accepted(needed: installation.ExtensionNeededError) -> bool:
    box = QMessageBox(QApplication.activeWindow())
    box.setWindowTitle("livecvd's GNOME extension")
    box.setText(f"{needed.cause[0].upper()}{needed.cause[1:]}.")
    box.setInformativeText(
        "It lets livecvd read and recolor the desktop. You will have to log out and in once."
    )
    accept = box.addButton(needed.verb.capitalize(), QMessageBox.ButtonRole.AcceptRole)
    box.addButton(QMessageBox.StandardButton.Cancel)
    box.setDefaultButton(accept)
    box.exec()
    return box.clickedButton() is accept
