"""The matrices here are small: BLAS's own threads would only spin on the encoder's cores."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache

from threadpoolctl import LibController, ThreadpoolController

# The limit holds for the whole process, so the first caller in sets it and the last out lifts it.
_lock, _callers = threading.Lock(), 0
_limited: list[tuple[LibController, int]] = []  # with the threads that each had


@contextmanager
def one_blas_thread() -> Iterator[None]:
    global _callers
    with _lock:
        if _callers == 0:
            # threadpoolctl's own `limit` takes as long as a tenth of a 1080p frame.
            _limited[:] = [(pool, n) for pool in _pools() if (n := pool.num_threads) != 1]
            for pool, _ in _limited:
                pool.set_num_threads(1)
        _callers += 1
    try:
        yield
    finally:
        with _lock:
            _callers -= 1
            if _callers == 0:
                for pool, threads in _limited:
                    pool.set_num_threads(threads)


@cache
def _pools() -> list[LibController]:
    return ThreadpoolController().select(user_api="blas").lib_controllers
