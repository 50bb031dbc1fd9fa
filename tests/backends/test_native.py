"""What is particular to the C code: its bounds, its threads and its instruction sets."""

import os
import platform
import shutil
import subprocess
import sys
import threading
import time
from pathlib import Path

import numpy as np
import pytest

from livecvd.backends import fixed_point, open_backend
from livecvd.backends.cuda import kernel_folder
from livecvd.frames.areas import Box
from livecvd.frames.ycbcr import decoder
from tests.backends.examples import FORMATS, arrays, assert_same, noise_frame, noise_table
from tests.support import require

TABLE = fixed_point.pack(noise_table(17), "rgb")
AREA = TABLE.edges, 17, 0, 0, 1, 1
DECODER = decoder(noise_frame("yuv420", 1, 1).coding)


@pytest.fixture
def extension(instruction_sets):
    from livecvd.frames import _kernels

    return _kernels


def built(folder, compiler, flags, sources=None):
    """check_kernels.c, by default with all the C that does not need Python."""
    require(shutil.which(compiler) and os.name == "posix", f"{compiler} is not installed")
    sources = sources or [
        path for path in kernel_folder().glob("*.c") if "Python.h" not in path.read_text("utf-8")
    ]
    harness, program = Path(__file__).with_name("check_kernels.c"), folder / "check_kernels"
    strict = ["-Wall", "-Wextra", "-Werror", "-I", kernel_folder()]
    subprocess.run([compiler, *strict, *flags, harness, *sources, "-o", program], check=True)
    return program


def sets_that_pass(*command):
    require(shutil.which(command[0]), f"{command[0]} is not installed")
    return subprocess.check_output(command, text=True).split()


@pytest.fixture(scope="module")
def sanitized(tmp_path_factory):
    flags = ["-O1", "-fsanitize=undefined", "-fsanitize-undefined-trap-on-error"]
    return built(tmp_path_factory.mktemp("kernels"), "cc", flags)


@pytest.mark.slow
def test_this_processors_code_stays_in_bounds_and_is_well_defined(sanitized, instruction_sets):
    assert sets_that_pass(sanitized) == list(instruction_sets)


@pytest.mark.slow
@pytest.mark.skipif(platform.machine() != "x86_64", reason="emulates an older x86-64")
def test_a_processor_without_avx_is_given_none(sanitized):
    passed = sets_that_pass("qemu-x86_64", "-cpu", "Nehalem", sanitized, "24")
    assert passed == ["sse4.1", "portable"]


@pytest.mark.slow
@pytest.mark.skipif(platform.machine() != "x86_64", reason="avx512.c is empty elsewhere")
def test_avx512_under_emulation(tmp_path):
    require(Path("/usr/include/simde").is_dir(), "SIMDe is not installed (libsimde-dev)")
    headers = Path(__file__).with_name("simde_headers")
    flags = ["-O1", "-Wno-psabi", "-DEMULATED_SET=AVX512", "-I", headers]
    sources = [kernel_folder() / name for name in ("avx512.c", "frames.c", "portable.c")]
    assert sets_that_pass(built(tmp_path, "cc", flags, sources)) == ["avx512"]


@pytest.mark.slow
def test_neon_under_emulation(tmp_path):
    program = built(tmp_path, "aarch64-linux-gnu-gcc", ["-O3", "-static"])
    assert sets_that_pass("qemu-aarch64", program, "100") == ["neon", "portable"]


def test_nothing_is_written_around_the_target(backend):
    for format in FORMATS:
        for width in (1, 15, 16, 35, 64, 67):
            frame = noise_frame(format, 5, width)
            source = arrays(frame)
            guarded = [np.full(array.size + 256, 0xA5, np.uint8) for array in source]
            target = [g[128:-128].reshape(a.shape) for g, a in zip(guarded, source, strict=True)]
            areas = [(Box.of(frame.shape), TABLE), (Box(width // 2, 1, width, 5), TABLE)]
            if format in ("yuv420", "deep"):
                backend.kernels.yuv420(areas, DECODER, source, target)
            else:
                backend.kernels.packed(areas, False, *source, *target)
            assert all((g[:128] == 0xA5).all() and (g[-128:] == 0xA5).all() for g in guarded)
            assert any((array != 0xA5).any() for array in target)


def zeros(*shape, dtype=np.uint8):
    return np.zeros(shape, dtype)


def assert_each_is_refused(function, good, bad):
    function(*good.values())
    for name, values in bad.items():
        for value in values:
            with pytest.raises((ValueError, TypeError, OverflowError, BufferError)):
                function(*{**good, name: value}.values())


BAD_SIZES = [-1, 0, 1, 18, 66, 1 << 30]
BAD_EDGES = [TABLE.edges[:-1], TABLE.edges[::-1], zeros(TABLE.edges.nbytes + 1)[1:].view(np.uint32)]
GOOD_START = {"set": "portable", "threads": 2, "meanwhile": None, "areas": (AREA,)}
BAD_START = {
    "set": ["mmx", None],
    "threads": [1 << 40, "2"],
    "meanwhile": [3],
    "areas": [
        *(None, [AREA], (), (None,), (AREA[:-1],), (AREA,) * 65, ((*AREA[:-1], 1 << 40),)),
        *((AREA, (edges, *AREA[1:])) for edges in BAD_EDGES),
        *(((TABLE.edges, size, *AREA[2:]),) for size in BAD_SIZES),
    ],
}
NO_TABLE = ((None, *AREA[1:]),)


def test_packed_arguments_that_do_not_fit_are_refused(extension):
    wrong = [None, zeros(4, 6), zeros(4, 7, 3), zeros(5, 6, 3), zeros(4, 6, 4), zeros(0, 6, 3)]
    wrong += [zeros(4, 6, 2), zeros(4, 6, 3, dtype=np.uint16), b"bytes"]
    read_only = noise_frame("rgb", 4, 6).pixels
    start = {**BAD_START, "areas": [*BAD_START["areas"], NO_TABLE]}
    assert_each_is_refused(
        extension.recolor_packed,
        {**GOOD_START, "blue first": False, "source": read_only, "target": zeros(4, 6, 3)},
        {**start, "source": wrong, "target": [*wrong, read_only, zeros(4, 6, 3)[:, ::-1]]},
    )


def test_planes_that_do_not_fit_are_refused(extension):
    planes = {name: zeros(5, 7) if name in "yY" else zeros(3, 4) for name in "yuvYUV"}
    bad = {
        name: [None, plane[1:], plane[:, 1:], plane[:, ::-1], plane[None], plane.astype(np.int32)]
        for name, plane in planes.items()
    }
    bad["U"].append(noise_frame("yuv420", 5, 7).u)
    for name, plane in planes.items():
        bad[name].append(plane.astype(np.uint16))
    source = {name: planes[name] for name in "yuv"}
    wrong = [None, zeros(5, 7), zeros(5, 7, 3), zeros(5, 6, 4), zeros(5, 7, 4)[:, ::-1]]
    assert_each_is_refused(
        extension.recolor_yuv420,
        {**GOOD_START, "decoder": DECODER, **source, "target": zeros(5, 7, 4)},
        {"target": wrong, "areas": [NO_TABLE]},
    )
    assert_each_is_refused(
        extension.recolor_yuv420,
        {**GOOD_START, "decoder": DECODER, **planes},
        {**BAD_START, "decoder": [None, DECODER[1:]], **bad},
    )


def test_arguments_for_packing_that_do_not_fit_are_refused(extension):
    srgb, nodes, edges = noise_table(17).srgb, TABLE.nodes.copy(), TABLE.edges.copy()
    positions = np.full((3, 17**3), -1, np.int16)  # outside the table, and so to be clamped
    for function, good in [
        (extension.encode_table, [srgb, 17, ((0,) * 4,) * 3, nodes]),
        (extension.lab_table, [srgb, 17**3, np.eye(3, dtype=np.float32), srgb, srgb.copy()]),
        (extension.join_table, [nodes, 17, edges]),
        (extension.compose_table, [positions, 17, edges, 17, nodes]),
    ]:
        bad = {
            index: BAD_SIZES if isinstance(value, int) else [None, value[1:]]
            for index, value in enumerate(good)
        }
        assert_each_is_refused(function, dict(enumerate(good)), bad)


def test_arguments_for_taking_that_do_not_fit_are_refused(extension):
    indices = zeros(5, dtype=np.intp)
    places = {"rows": indices, "columns": indices, "codes": zeros(3, 5)}
    wrong = [None, indices[1:], indices[::-1], indices.astype(np.int16)]
    wrong.append(zeros(indices.nbytes + 1)[1:].view(np.intp))
    bad = {"rows": wrong, "columns": wrong, "codes": [None, zeros(3, 4), bytes(15)]}
    assert_each_is_refused(
        extension.take_packed,
        {"rgb": zeros(4, 6, 3), **places},
        {"rgb": [None, zeros(4, 6), zeros(4, 6, 2)], **bad},
    )
    assert_each_is_refused(
        extension.take_yuv420,
        {"y": zeros(5, 7), "u": zeros(3, 4), "v": zeros(3, 4), "gains": (0,) * 6, **places},
        {**dict.fromkeys("yuv", (None, zeros(2, 4), zeros(3, 3))), "gains": [(0,)], **bad},
    )
    deep = dict(zip("yuv", arrays(noise_frame("deep", 5, 7)), strict=True))
    assert_each_is_refused(
        extension.take_deep,
        {**deep, "edges": TABLE.edges, "size": 17, "decoder": DECODER, **places},
        {**{n: [None, p[1:], p.astype(np.uint8)] for n, p in deep.items()}, "size": [18], **bad},
    )


@pytest.mark.parametrize("format", FORMATS)
@pytest.mark.parametrize("place", [(-1, 0), (0, -1), (5, 0), (0, 7), (1 << 30, 0)])
def test_nothing_is_taken_from_outside_the_frame(extension, format, place):
    rows, columns = np.array([(4, 6)] * 200 + [place]).T
    with pytest.raises(IndexError, match="outside"):
        noise_frame(format, 5, 7).take(rows, columns)


@pytest.mark.parametrize("format", ["rgb", "yuv420"])
def test_the_number_of_threads_makes_no_difference(instruction_sets, format):
    table, frame = noise_table(17), noise_frame(format, 701, 600)
    expected = open_backend("numpy").apply(table, frame)
    for threads in (1, 256, 2, 7):
        backend = open_backend("native", threads)
        for _ in range(5):
            assert_same(backend.apply(table, frame), expected)


def test_the_other_threads_do_the_pixels_while_the_caller_is_busy(extension):
    source, target = np.full((600, 600, 3), 200, np.uint8), zeros(600, 600, 3)
    area = fixed_point.identity(17, "rgb").edges, 17, 0, 0, 600, 600
    finished = []

    def wait_for_them():
        patience = time.monotonic() + 60
        while not target.all() and time.monotonic() < patience:
            time.sleep(0.001)
        finished.append(bool((target == 200).all()))

    extension.recolor_packed("portable", 2, wait_for_them, (area,), False, source, target)
    assert finished == [True]


@pytest.mark.parametrize("format", FORMATS)
def test_an_interruption_meanwhile_leaves_the_threads_fit_for_the_next_frame(extension, format):
    table, frame = noise_table(17), noise_frame(format, 400, 400)
    backend, expected = open_backend("native", 3), open_backend("numpy").apply(table, frame)

    def interrupt():
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        backend.apply(table, frame, interrupt)
    assert_same(backend.apply(table, frame), expected)


def test_python_runs_while_the_kernel_does(extension):
    """With no switch interval to fall back on, this thread runs only if the GIL is given up."""
    source, target = (
        noise_frame("rgb", 2000, 2000, "one column repeated").pixels,
        zeros(2000, 2000, 3),
    )
    arguments = "portable", 1, None, (AREA,), False, source, target
    seen, calls = threading.Event(), []

    def work():
        while not seen.is_set() and len(calls) < 50:
            calls.append(extension.recolor_packed(*arguments))

    worker, interval = threading.Thread(target=work), sys.getswitchinterval()
    sys.setswitchinterval(1000)
    try:
        worker.start()
        seen.set()
    finally:
        sys.setswitchinterval(interval)
    worker.join()
    assert len(calls) < 50


_FORKS = """
import os, signal, threading
from livecvd.backends import open_backend
from tests.backends.examples import assert_same, noise_frame, noise_table

backend, table, frame = open_backend("native", 3), noise_table(17), noise_frame("rgb", 500, 500)
expected, done = backend.apply(table, frame), threading.Event()

def keep_the_pool_busy():
    while not done.is_set():
        backend.apply(table, frame)

threading.Thread(target=keep_the_pool_busy).start()
try:
    for _ in range(10):
        if os.fork() == 0:
            signal.alarm(60)
            assert_same(backend.apply(table, frame), expected)
            os._exit(0 if len(os.listdir("/proc/self/task")) == 3 else 1)
        assert os.wait()[1] == 0
finally:
    done.set()
"""


@pytest.mark.skipif(sys.platform != "linux", reason="counts threads in /proc")
def test_the_child_of_a_fork_gets_threads_of_its_own(instruction_sets):
    subprocess.run([sys.executable, "-c", _FORKS], check=True, cwd=Path(__file__).parents[2])
