"""Builds the C extensions with the system's compiler, or else with Zig's, or else not at all."""

import os
import subprocess
import sys
import sysconfig
import tempfile
from pathlib import Path

from setuptools import Distribution, Extension
from setuptools.command.build_ext import build_ext

from build_support import zig

# One build serves Python 3.11 and all later ones, except free-threaded ones, which lack that ABI.
STABLE_ABI = not sysconfig.get_config_var("Py_GIL_DISABLED")
# These let loops of floats be vectorized, and keep their rounding the same everywhere.
_FLOAT_FLAGS = "-fno-math-errno", "-fno-trapping-math", "-ffp-contract=off"


def _extension(name: str, folder: str) -> Extension:
    def files(pattern: str) -> list[str]:
        return sorted(path.as_posix() for path in Path(folder).glob(pattern))

    return Extension(
        name,
        sources=files("*.c"),
        depends=files("*.h"),
        define_macros=[("Py_LIMITED_API", "0x030B0000")] if STABLE_ABI else [],
        py_limited_api=STABLE_ABI,
        extra_compile_args=["-O3", "-g0", "-fvisibility=hidden", *_FLOAT_FLAGS],
        libraries=["m"],
        optional=True,  # if it cannot be built, the install succeeds, and NumPy serves
    )


def extensions() -> list[Extension]:
    """With the flags of GCC and Clang, and paths from the top of the project."""
    listed = [
        _extension("livecvd.frames._kernels", "kernels"),
        _extension("livecvd.methods._analysis", "kernels/analysis"),
    ]
    return [extension for extension in listed if extension.sources]


def zig_would_serve() -> bool:
    if os.environ.get("LIVECVD_NO_ZIG"):
        return False
    return STABLE_ABI and Path(sysconfig.get_path("include"), "Python.h").exists()


def system_compiler_works() -> bool:
    """Whether setuptools can compile and link an empty extension."""
    # Without Apple's tools, `cc` exists all the same, and opens a dialog that offers them.
    if sys.platform == "darwin" and "CC" not in os.environ and not _has_apple_tools():
        return False
    with tempfile.TemporaryDirectory() as folder:
        source = Path(folder, "trial.c")
        source.write_text("#include <Python.h>\nPyMODINIT_FUNC PyInit_trial(void) { return 0; }\n")
        command = build_ext(Distribution({"ext_modules": [Extension("trial", [str(source)])]}))
        command.build_lib = command.build_temp = folder
        try:
            command.ensure_finalized()
            command.run()
        except Exception:  # each system's missing compiler raises another kind
            return False
    return True


def _has_apple_tools() -> bool:
    answer = subprocess.run(["/usr/bin/xcode-select", "-p"], capture_output=True, text=True)
    return answer.returncode == 0 and Path(answer.stdout.strip()).is_dir()


class BuildExtensions(build_ext):
    def run(self) -> None:
        if system_compiler_works():
            super().run()
            return
        with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
            for extension in self.extensions:
                self._build_with_zig(extension, Path(scratch))
        if self.inplace:
            self.copy_extensions_to_source()

    def build_extension(self, ext: Extension) -> None:
        if self.compiler.compiler_type == "msvc":
            ext.extra_compile_args, ext.libraries = ["/utf-8", "/std:c11"], []
        super().build_extension(ext)

    def _build_with_zig(self, extension: Extension, scratch: Path) -> None:
        name = self.get_ext_filename(extension.name)  # type: ignore[no-untyped-call]
        output = Path(self.build_lib, name)
        output.unlink(missing_ok=True)  # a clone may hold the build of an earlier version
        cause = "there is no C compiler, or no Python.h"
        if zig_would_serve() and zig.is_installed():
            try:
                zig.build(extension, zig.this_python(), output, scratch)
                return
            except (OSError, subprocess.CalledProcessError) as error:
                cause = str(error)
        self.warn(f"{extension.name} is not built, so slower NumPy code will serve: {cause}")
