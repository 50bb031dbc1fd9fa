"""Slow work on a thread of its own, whose outcome arrives on the window's thread."""

import threading
from collections.abc import Callable

from PySide6.QtCore import QObject, Qt, Signal

from livecvd.errors import UserError


class Job(QObject):
    succeeded = Signal(object)  # what the work gave
    failed = Signal(str)
    _ended = Signal(object, object)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.running = False
        self._thread: threading.Thread | None = None
        self._ended.connect(self._conclude, Qt.ConnectionType.QueuedConnection)

    def start(self, work: Callable[[], object], *, threaded: bool = True) -> None:
        def run() -> None:
            try:
                self._ended.emit(work(), None)
            except Exception as error:
                self._ended.emit(None, error)

        self.running = True
        if threaded:
            self._thread = threading.Thread(target=run, daemon=True)
            self._thread.start()
        else:
            run()

    def wait(self) -> None:
        if self._thread is not None:
            self._thread.join()

    def _conclude(self, result: object, error: Exception | None) -> None:
        self.running = False
        if error is None:
            self.succeeded.emit(result)
        elif isinstance(error, UserError):
            self.failed.emit(str(error))
        else:
            raise error
