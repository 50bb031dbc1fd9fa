"""Has PyInstaller make the app's folder, or on macOS its bundle, and checks that it is whole."""

import shutil
import sys
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

from build_support.app import BuildError, bundle, dependencies, notices, package, trimming
from build_support.app.trimming import Entry


def app_in(work: Path) -> Path:
    return work / ("livecvd.app" if sys.platform == "darwin" else "livecvd")


def freeze(work: Path) -> None:
    import PyInstaller.__main__

    shutil.rmtree(work, ignore_errors=True)
    package.copy_to(work / "source")
    spec = work / "livecvd.spec"
    spec.write_text(f"from {__name__} import describe\ndescribe(SPECPATH)\n")
    places = "--workpath", str(work / "scratch"), "--distpath", str(work)
    PyInstaller.__main__.run([str(spec), *places, "--log-level", "ERROR"])
    app = app_in(work)
    if sys.platform == "darwin":
        program = app / "Contents/MacOS/livecvd"
    else:
        program = app / "livecvd"
        shutil.move(app / "_internal/licenses", app)
    if sys.platform == "linux":
        trimming.strip(app / "_internal")
    with _c_runtime_in(program.parent):
        _check_imports(program, work / "source")


def describe(folder: str) -> None:
    """What a spec file says. Making each of PyInstaller's objects does that step of the build."""
    from PyInstaller.building.api import COLLECT, EXE, PYZ
    from PyInstaller.building.build_main import Analysis

    from livecvd.window.toolkit.icon import icon

    work, packages = Path(folder), dependencies.required()
    source = work / "source"
    found = Analysis(
        [shutil.copy(Path(__file__).with_name("start.py"), work)],
        pathex=[source],
        hiddenimports=package.modules(source),
        datas=[(str(path), str(path.parent.relative_to(source))) for path in package.data(source)],
        excludes=[*dependencies.foreign_modules(packages), *trimming.UNUSED_MODULES],
    )
    entries: list[Any] = [*found.binaries, *found.datas]
    files: Any = trimming.trimmed(Entry(*entry) for entry in entries)
    modules, scripts = PYZ(found.pure), trimming.needed_hooks(found.scripts)

    picture = work / ("livecvd.icns" if sys.platform == "darwin" else "livecvd.ico")
    icon(1024).save(picture)
    # Windows decides by the executable whether to open a console, hence python and pythonw.
    consoles = {"livecvd": sys.platform != "darwin"}
    if sys.platform == "win32":
        consoles["livecvdw"] = False
    executables = [
        EXE(
            modules,
            scripts,
            name=name,
            console=console,
            icon=str(picture),
            version=_version_resource(name) if sys.platform == "win32" else None,
            exclude_binaries=True,
        )
        for name, console in consoles.items()
    ]

    packages["pyinstaller"] = dependencies.installed("pyinstaller")  # its loader is in the app
    libraries = [entry.name for entry in files if entry.kind == "BINARY"]
    notices.write(work / "licenses", packages, libraries)
    collection = COLLECT(*executables, files, _data(work / "licenses"), name="livecvd")
    if sys.platform == "darwin":
        bundle.make(app_in(work), collection, files, picture)


def _version_resource(name: str) -> Any:
    """Windows calls a program by its description, in the Task Manager and the privacy settings."""
    from packaging.version import Version
    from PyInstaller.utils.win32 import versioninfo as info

    numbers: Any = (*Version(package.version()).release, 0, 0, 0)[:4]
    texts = {
        "FileDescription": "livecvd",
        "ProductName": "livecvd",
        "ProductVersion": package.version(),
        "OriginalFilename": f"{name}.exe",
    }
    english, unicode = 0x0409, 1200
    table = info.StringTable(
        f"{english:04X}{unicode:04X}", [info.StringStruct(*item) for item in texts.items()]
    )
    languages = info.VarFileInfo([info.VarStruct("Translation", [english, unicode])])
    return info.VSVersionInfo(
        info.FixedFileInfo(numbers, numbers), [info.StringFileInfo([table]), languages]
    )


def _data(folder: Path) -> Iterable[Any]:
    files = (path for path in folder.rglob("*") if path.is_file())
    return [(str(path.relative_to(folder.parent)), str(path), "DATA") for path in files]


@contextmanager
def _c_runtime_in(folder: Path) -> Iterator[None]:
    """Lends this Python's, if it has one. Windows ignores it, but NumPy cannot run on Wine's."""
    with ExitStack() as stack:
        for runtime in Path(sys.base_prefix).glob("ucrtbase.dll"):
            stack.callback(Path(shutil.copy(runtime, folder)).unlink)
        yield


def _check_imports(program: Path, source: Path) -> None:
    """Whatever livecvd imports, and this Python has, must load in the app too."""
    names = package.imported_names(source)
    names = {name for name in names if name.partition(".")[0] not in trimming.EXTRAS}
    if lost := package.unimportable(program, names, program.parent):
        for name in package.unimportable(Path(sys.executable), set(lost), source):
            del lost[name]  # another system's
    if lost:
        reasons = "".join(f"\n  {name}: {reason}" for name, reason in lost.items())
        raise BuildError(f"the app lacks what livecvd imports; see {trimming.__file__}:{reasons}")
