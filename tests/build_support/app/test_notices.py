import tomllib
from pathlib import Path

import pytest

from build_support.app import BuildError, dependencies, notices

# From the wheels of PyAV 19, OpenCV 5.1, pillow-heif and Qt for macOS, where no test builds an app.
MACOS = """
    av/.dylibs/libwebp.7.2.0.dylib av/.dylibs/libvmaf.3.dylib av/.dylibs/libSvtAv1Enc.4.3.0.dylib
    av/.dylibs/libfreetype.6.20.7.dylib av/.dylibs/libavcodec.63.24.100.dylib
    av/.dylibs/libx264.165.dylib av/.dylibs/libunibreak.8.dylib av/.dylibs/libfribidi.0.dylib
    pillow_heif/.dylibs/libde265.0.2.3.dylib PIL/.dylibs/liblcms2.2.dylib
    PySide6/Qt/lib/QtCore.framework/Versions/A/QtCore shiboken6/libshiboken6.abi3.6.12.dylib
    Python.framework/Versions/3.13/Python cv2/.dylibs/libXdmcp.6.dylib cv2/.dylibs/libssl.4.dylib
""".split()  # noqa: SIM905


def test_each_part_that_is_inside_has_its_text_and_no_other(tmp_path):
    notices.write(tmp_path, {"pillow": dependencies.installed("pillow")}, MACOS)
    assert "Secret Labs" in (tmp_path / "packages/pillow/LICENSE").read_text("utf-8")
    texts = {path.stem for path in (tmp_path / "texts").iterdir()}
    assert {"GPL-2", "GPL-3", "LGPL-3", "VMAF", "Python"} <= texts and "Kerberos" not in texts
    listed = (tmp_path / "README.txt").read_text("utf-8")
    assert "code.videolan.org/videolan/x264" in listed and "Microsoft" not in listed


def test_a_library_of_unknown_license_ends_the_build(tmp_path):
    with pytest.raises(BuildError, match=r"no license is known for libzmq\.5\.dylib;"):
        notices.write(tmp_path, {}, [*MACOS, "cv2/.dylibs/libzmq.5.dylib"])


def test_the_table_and_the_texts_agree():
    folder = Path(notices.__file__).parent
    table = tomllib.loads((folder / "libraries.toml").read_text("utf-8"))
    named = {text for row in table.values() for text in row["texts"]}
    assert named | {"GPL-3"} == {path.stem for path in (folder / "licenses").iterdir()}
