"""The matrices here are small: BLAS's own threads would only spin on the encoder's cores."""

import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from functools import cache

from threadpoolctl import ThreadpoolController

# The limit holds for the whole process, so the first caller in sets it and the last out lifts it.
_lock, _limit, _callers = threading.Lock(), ExitStack(), 0


@contextmanager
def one_blas_thread() -> Iterator[None]:
    global _callers
    with _lock:
        if _callers == 0:
            _limit.enter_context(_pools().limit(limits=1))
        _callers += 1
    try:
        yield
    finally:
        with _lock:
            _callers -= 1
            if _callers == 0:
                _limit.close()


@cache
def _pools() -> ThreadpoolController:
    return ThreadpoolController().select(user_api="blas")
