"""A stand-in for CuPy that builds the CUDA source for the host and runs it thread by thread.

It is as strict as a GPU is unforgiving. Work waits in its stream until that is synchronized, a
kernel's arguments must have their parameters' sizes, only pinned memory is transferred, and device
memory has guard bytes.
"""

import ctypes
import subprocess
import threading
from contextlib import nullcontext
from functools import partial
from types import SimpleNamespace

import numpy as np

_GUARD, _GUARD_BYTES = 0xA5, 4096
_PRELUDE = """
#include <cstring>
#include <type_traits>
#include <utility>
#define __global__
#define __device__
#define __forceinline__ inline
static thread_local struct { unsigned x; } blockIdx, blockDim, threadIdx;

struct Argument { unsigned long long bits, size, is_pointer; };

template <class T> static T value(const Argument &argument) {
    T result;
    std::memcpy(&result, &argument.bits, sizeof result);
    return result;
}

template <class... P, size_t... I>
static bool run(void (*kernel)(P...), unsigned blocks, const Argument *a,
                std::index_sequence<I...>) {
    if (!((a[I].size == sizeof(P) && a[I].is_pointer == std::is_pointer_v<P>) && ...)) return false;
    for (blockIdx.x = blocks; blockIdx.x--;)
        for (threadIdx.x = 0; threadIdx.x < blockDim.x; threadIdx.x++) kernel(value<P>(a[I])...);
    return true;
}

template <class... P>
static bool launch(void (*kernel)(P...), unsigned blocks, const Argument *a, unsigned count) {
    return count == sizeof...(P) && run(kernel, blocks, a, std::index_sequence_for<P...>());
}
"""
_ENTRY = """
extern "C" bool entry(unsigned blocks, unsigned threads, const Argument *a, unsigned count) {
    blockDim.x = threads;
    return launch(KERNEL, blocks, a, count);
}
"""
_current = threading.local()


class Pinned(np.ndarray):
    pass


class Stream:
    def __init__(self, non_blocking):
        self.queue = []

    def __enter__(self):
        _current.stream = self

    def __exit__(self, *exception):
        del _current.stream

    def synchronize(self):
        while self.queue:
            self.queue.pop(0)()


class DeviceArray:
    def __init__(self, shape, dtype):
        assert dtype is np.uint8
        (self.size,) = shape
        self._guarded = np.full(self.size + 2 * _GUARD_BYTES, _GUARD, np.uint8)
        self.memory = self._guarded[_GUARD_BYTES:-_GUARD_BYTES]
        self.data = SimpleNamespace(ptr=self.memory.ctypes.data)

    def check_guards(self):
        assert (self._guarded[:_GUARD_BYTES] == _GUARD).all()
        assert (self._guarded[-_GUARD_BYTES:] == _GUARD).all()

    def set(self, arr, stream):
        self._transfer(stream, arr, partial(np.copyto, self.memory, arr))

    def get(self, stream, out, blocking):
        self._transfer(stream, out, partial(np.copyto, out, self.memory))

    def _transfer(self, stream, host, copy):
        assert isinstance(host, Pinned) and host.flags.c_contiguous
        assert (host.shape, host.dtype) == ((self.size,), np.uint8)
        stream.queue.append(copy)


class Device(nullcontext):
    id = 0


def _described(argument):
    """Like CuPy, this passes a Python number as 64 bits."""
    if isinstance(argument, DeviceArray):
        return argument.memory.ctypes.data, ctypes.sizeof(ctypes.c_void_p), True
    return int(argument) % 2**64, np.asarray(argument).itemsize, False


class HostCupy:
    """Serves as both `cupy` and `cupyx`."""

    cuda = SimpleNamespace(
        Device=Device,
        Stream=Stream,
        runtime=SimpleNamespace(getDeviceProperties=lambda device: {"name": b"the host"}),
    )

    def __init__(self, compiler, folder):
        self._compiler, self._folder = compiler, folder
        self.allocations = self.launches = 0

    def empty(self, shape, dtype):
        self.allocations += 1
        return DeviceArray(shape, dtype)

    def empty_pinned(self, shape, dtype):
        self.allocations += 1
        return np.empty(shape, dtype).view(Pinned)

    def RawKernel(self, code, name):
        library = self._folder / f"{name}.so"
        if not library.exists():
            flags = ["-std=c++17", "-O2", "-shared", "-fPIC", f"-DKERNEL={name}", "-x", "c++"]
            command = [self._compiler, *flags, "-", "-o", library]
            subprocess.run(command, input=_PRELUDE + code + _ENTRY, text=True, check=True)
        entry = ctypes.CDLL(str(library)).entry
        entry.restype = ctypes.c_bool

        def run(grid, block, arguments):
            self.launches += 1
            assert grid[0] > 0 and 0 < block[0] <= 1024
            described = np.array([_described(argument) for argument in arguments], np.uint64)
            assert entry(*grid, *block, described.ctypes, len(described)), "wrong argument types"
            for argument in arguments:
                if isinstance(argument, DeviceArray):
                    argument.check_guards()

        return lambda *launch: _current.stream.queue.append(partial(run, *launch))
