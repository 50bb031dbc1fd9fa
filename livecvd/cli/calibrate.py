"""`livecvd calibrate`: find and save the settings that suit a viewer."""

import signal

from livecvd.errors import tell


def calibrate() -> None:
    """Find your type and severity in under two minutes, and save them.

    This sets a preference. It is not a diagnosis.
    """
    from livecvd import settings
    from livecvd.window.toolkit.qt import start_qt

    options, _ = settings.resolve({})  # a broken file is reported before the plates, not after
    start_qt()
    from livecvd.window.pages.calibration import CalibrationDialog

    # Python's own handlers would not run until the next key press.
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, signal.SIG_DFL)
    dialog = CalibrationDialog(options)
    if not dialog.exec():
        tell("nothing was saved")
        return
    saved = dialog.options
    tell(
        f"saved {saved.deficiency}, severity {saved.severity:g} and strength "
        f"{saved.strength:g} in {settings.path()}"
    )
