"""The installed livecvd, which is what the app is made of: its files, and what they import."""

import ast
import json
import shutil
import subprocess
from collections.abc import Iterator
from importlib.machinery import EXTENSION_SUFFIXES
from importlib.util import find_spec
from pathlib import Path

from build_support.app import INSTALL, BuildError, dependencies
from build_support.extensions import extensions

IMPORT_TRIAL = "livecvd._import_trial"


def copy_to(folder: Path) -> None:
    """As a plain install has it. An editable one keeps its parts where PyInstaller cannot look."""
    shutil.copytree(
        _origin("livecvd").parent,
        folder / "livecvd",
        ignore=shutil.ignore_patterns("__pycache__", "*.pyi", "*.so", "*.pyd"),
        copy_function=shutil.copy,  # the default one needs CopyFile2, which Wine 8 lacks
    )
    for extension in extensions():
        shutil.copy(_origin(extension.name), folder.joinpath(*extension.name.split(".")[:-1]))
    trial = folder.joinpath(*IMPORT_TRIAL.split(".")).with_suffix(".py")
    shutil.copy(Path(__file__).with_name("import_trial.py"), trial)
    # The rest of the record has paths of this machine.
    (record := folder / f"livecvd-{version()}.dist-info").mkdir()
    (record / "METADATA").write_text(
        f"Metadata-Version: 2.1\nName: livecvd\nVersion: {version()}\n"
    )


def version() -> str:
    return dependencies.installed("livecvd").version


def modules(folder: Path) -> list[str]:
    """Every module in a copy, since many are imported by a name that is worked out."""
    parts = [
        (*path.parent.relative_to(folder).parts, path.name.partition(".")[0])
        for path in folder.rglob("*")
        if _is_module(path)
    ]
    return sorted(".".join(names).removesuffix(".__init__") for names in parts)


def data(folder: Path) -> list[Path]:
    return sorted(path for path in folder.rglob("*") if path.is_file() and not _is_module(path))


def imported_names(folder: Path) -> set[str]:
    """Its modules, and whatever their import statements name, in functions too."""
    names = {name for name in modules(folder) if not name.endswith(".__main__")}
    for path in folder.rglob("*.py"):
        names.update(_named_in(ast.parse(path.read_bytes())))
    return names


def unimportable(program: Path, names: set[str], folder: Path) -> dict[str, str]:
    """Which names fail, and why, in the Python or the app that is started in `folder`."""
    answer = subprocess.run(
        [program, "-m", IMPORT_TRIAL],
        input="\n".join(sorted(names)),
        cwd=folder,
        capture_output=True,
        text=True,
    )
    if answer.returncode:
        raise BuildError(f"{program} ended with status {answer.returncode}:\n{answer.stderr}")
    return json.loads(answer.stdout.splitlines()[-1])


def _named_in(tree: ast.AST) -> Iterator[str]:
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and not node.level:
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def _is_module(path: Path) -> bool:
    return path.name.endswith((".py", *EXTENSION_SUFFIXES))


def _origin(module: str) -> Path:
    spec = find_spec(module)
    if spec is None or spec.origin is None:
        raise BuildError(f"{module} is not installed, or was not compiled; {INSTALL}")
    return Path(spec.origin)
