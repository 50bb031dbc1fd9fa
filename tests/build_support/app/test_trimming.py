from build_support.app.trimming import Entry, reachable, without_broken_links


def test_only_libraries_that_are_needed_and_not_the_desktops_stay():
    needs = {
        "QtGui.abi3.so": ["libQt6Gui.so.6", "libstdc++.so.6"],
        "libQt6Gui.so.6": ["libicuuc.so.73", "libfontconfig.so.1"],
        "libfontconfig.so.1": ["libuuid.so.1"],
        "libqxcb.so": ["libxcb-cursor.so.0", "libxcb.so.1"],
    }
    kept = [
        Entry("PySide6/QtGui.abi3.so", "QtGui.abi3.so", "EXTENSION"),
        Entry("PySide6/Qt/plugins/platforms/libqxcb.so", "libqxcb.so", "BINARY"),
        Entry("livecvd/library.js", "library.js", "DATA"),
        *binaries("libpython3.so", "libQt6Gui.so.6", "libicuuc.so.73", "libxcb-cursor.so.0"),
    ]
    theirs = binaries("libstdc++.so.6", "libfontconfig.so.1", "libuuid.so.1", "libxcb.so.1")
    entries = [*kept, *theirs, *binaries("libQt6OpenGL.so.6")]
    assert reachable(entries, lambda name: needs.get(name, [])) == kept


def test_a_link_goes_with_its_library():
    kept = [
        Entry("Qt/liba.so", "/somewhere/liba.so", "BINARY"),
        Entry("liba.so", "Qt/liba.so", "SYMLINK"),
        Entry("QtCore.framework/Versions/Current", "A", "SYMLINK"),
    ]
    assert without_broken_links([*kept, Entry("libb.so", "Qt/libb.so", "SYMLINK")]) == kept


def binaries(*names):
    return [Entry(name, name, "BINARY") for name in names]
