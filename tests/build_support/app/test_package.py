import shutil
import sys
from pathlib import Path

import pytest

from build_support.app import BuildError, dependencies, import_trial, package


@pytest.fixture
def source(tmp_path):
    files = {
        "__init__.py": "",
        "__main__.py": "raise SystemExit(1)",
        "by_name/__init__.py": "",
        "by_name/one.py": "def f():\n    import json.decoder, gone\n    from os import path, nil",
        "by_name/shell/main.js": "",
    }
    for name, text in files.items():
        (path := tmp_path / "livecvd" / name).parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text)
    return tmp_path


def test_modules_that_nothing_imports_are_collected_and_so_is_data(source):
    names = "livecvd", "livecvd.__main__", "livecvd.by_name", "livecvd.by_name.one"
    assert package.modules(source) == list(names)
    assert package.data(source) == [source / "livecvd/by_name/shell/main.js"]


def test_an_import_that_would_fail_is_found_even_inside_a_function(source):
    shutil.copy(import_trial.__file__, source / "livecvd/_import_trial.py")
    names = package.imported_names(source)
    assert set(package.unimportable(Path(sys.executable), names, source)) == {"gone", "os.nil"}


def test_what_a_dependency_needs_is_kept_and_test_tools_are_not():
    needed = dependencies.required("rich")
    assert {"rich", "markdown-it-py", "mdurl"} <= needed.keys() and "ipywidgets" not in needed
    foreign = dependencies.foreign_modules(needed)
    assert {"pytest", "_pytest", "hypothesis"} <= set(foreign) and "markdown_it" not in foreign


def test_a_missing_package_gets_the_remedy():
    with pytest.raises(BuildError, match=r"no-such-thing is not installed.*pip install"):
        dependencies.required("no-such-thing")
