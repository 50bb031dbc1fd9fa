"""livecvd with no source named: the start page, and then the window on what was chosen there."""

from pathlib import Path

from livecvd import settings
from livecvd.options import Options
from livecvd.window.toolkit.qt import start_qt, wait_for_signal


def main(options: Options | None = None, notice: str = "", file: Path | None = None) -> None:
    """By default with the saved settings. The page shows `notice`, and tries to open `file`."""
    application = start_qt()
    from livecvd.window.pages.start_page import StartPage

    page = StartPage(options or settings.resolve({})[0], notice)
    page.show()
    application.processEvents()
    # These load while the page is being read, and not between its closing and the next window.
    from livecvd.live.run import Outputs, prepared_loop
    from livecvd.window.main_window import run_in_window

    if not page.done:
        page.listen()
    if file is not None:
        page.chooser.open_file(file)
    if not page.done:
        wait_for_signal(page.closed)
    if page.opened is None:
        return
    source, opener = page.opened
    with prepared_loop(source, page.options, Outputs.parse(["preview"], False, None)) as loop:
        run_in_window(loop, opener)
