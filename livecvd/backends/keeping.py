"""Keeps what is made from a table, so that only the tables that change are packed again."""

from collections.abc import Callable
from typing import Generic, TypeVar
from weakref import WeakKeyDictionary

from livecvd.frames.areas import MOST_TABLES

_Table = TypeVar("_Table")
_How = TypeVar("_How")
_Made = TypeVar("_Made")

_MOST = 3 * (MOST_TABLES + 1)  # for a caller who holds on to old tables


class Kept(Generic[_Table, _How, _Made]):
    """A function whose last result for each table lives as long as that table does."""

    def __init__(self, make: Callable[[_Table, _How], _Made]) -> None:
        self._make = make
        self._results: WeakKeyDictionary[_Table, tuple[_How, _Made]] = WeakKeyDictionary()

    def __call__(self, table: _Table, how: _How) -> _Made:
        kept = self._results.get(table)
        if kept is None or kept[0] != how:
            if len(self._results) >= _MOST:
                self._results = WeakKeyDictionary()
            kept = self._results[table] = how, self._make(table, how)
        return kept[1]
