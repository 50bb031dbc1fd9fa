"""Running the stages of a conversion at the same time."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from queue import Queue
from threading import Event, Thread
from typing import Any, TypeVar

Item = TypeVar("Item")

_DEPTH = 4  # enough to ride out a slow frame


class _End:
    def __init__(self, error: BaseException | None = None) -> None:
        self.error = error


@contextmanager
def ahead(items: Iterable[Item]) -> Iterator[Iterator[Item]]:
    """Work out a few items in advance, on a thread that has ended when the block has.

    An error in that thread is raised where its item would have been.
    """
    queue: Queue[Any] = Queue(_DEPTH)
    stopping = Event()

    def produce() -> None:
        try:
            for item in items:
                queue.put(item)
                if stopping.is_set():
                    return
            queue.put(_End())
        except BaseException as error:
            queue.put(_End(error))

    def consume() -> Iterator[Item]:
        while not isinstance(item := queue.get(), _End):
            yield item
        if item.error:
            raise item.error

    thread = Thread(target=produce, daemon=True)
    thread.start()
    try:
        yield consume()
    finally:
        stopping.set()
        while thread.is_alive():
            while not queue.empty():
                queue.get()
            thread.join(0.01)
