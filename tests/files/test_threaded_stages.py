import itertools
import threading

import pytest

from livecvd.files.threaded_stages import ahead


def test_items_come_in_order_from_another_thread():
    with ahead((number, threading.get_ident()) for number in range(100)) as items:
        numbers, threads = zip(*items, strict=True)
    assert numbers == tuple(range(100))
    assert threading.get_ident() not in threads


def test_a_workers_error_is_raised_in_the_caller_after_its_items():
    seen = []
    with (
        pytest.raises(ZeroDivisionError),
        ahead(1 / n for n in (1, 2, 0)) as first,
        ahead(first) as second,
    ):
        seen.extend(second)
    assert seen == [1, 0.5]


def test_leaving_early_stops_every_thread_after_bounded_work():
    threads, counter = set(threading.enumerate()), itertools.count()
    with pytest.raises(KeyboardInterrupt), ahead(counter) as first, ahead(first) as second:
        next(second)
        raise KeyboardInterrupt
    assert set(threading.enumerate()) <= threads
    assert next(counter) < 30
