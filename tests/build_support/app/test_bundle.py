from build_support.app import bundle
from build_support.app.trimming import Entry


def test_wheels_with_libraries_of_one_name_each_keep_their_own(tmp_path):
    kinds = {
        "av/_core.so": "EXTENSION",
        "av/.dylibs/libdav1d.7.dylib": "BINARY",
        "cv2/.dylibs/libdav1d.7.dylib": "BINARY",
        "PySide6/QtCore.abi3.so": "EXTENSION",
        "libdav1d.7.dylib": "SYMLINK",
    }
    files = []
    for name, kind in kinds.items():
        for folder, text in (("wheels", name), ("app", "relinked")):
            (path := tmp_path / folder / name).parent.mkdir(parents=True, exist_ok=True)
            path.write_text(text)
        files.append(Entry(name, str(tmp_path / "wheels" / name), kind))
    restored = bundle.restore_wheels(tmp_path / "app", files)
    names = list(kinds)
    assert restored == [tmp_path / "app" / name for name in names[:3]]
    texts = [(tmp_path / "app" / name).read_text() for name in names]
    assert texts == [*names[:3], "relinked", "relinked"]


def test_it_says_why_it_uses_the_camera_and_which_system_it_needs(monkeypatch):
    monkeypatch.setattr("platform.mac_ver", lambda: ("15.7.1", ("", "", ""), "arm64"))
    keys = bundle.settings()["info_plist"]
    assert "camera" in keys["NSCameraUsageDescription"]
    assert keys["LSMinimumSystemVersion"] == "15.0"
