import PIL.Image
import pytest

from livecvd.errors import UnavailableError
from livecvd.window.toolkit import qt
from tests.desktop import private_desktop
from tests.support import require
from tests.window.on_desktop import CHART


@pytest.fixture
def application(monkeypatch, tmp_path):
    """Qt with no display, which saves pictures and videos in the test's own folder."""
    monkeypatch.setenv("QT_QPA_PLATFORM", "offscreen")
    for name in ("user_pictures_path", "user_videos_path"):
        monkeypatch.setattr(f"platformdirs.{name}", lambda: tmp_path)
    try:
        application = qt.start_qt()
    except UnavailableError as error:
        require(False, str(error))
    from PySide6.QtCore import QEvent

    earlier = set(application.topLevelWidgets())
    errors = []
    with qt.slot_errors_to(errors.append):
        yield application
    application.clipboard().clear()
    for window in set(application.topLevelWidgets()) - earlier:
        window.deleteLater()
    application.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    assert not errors


@pytest.fixture(scope="module")
def desktop():
    with private_desktop() as desktop:
        yield desktop


@pytest.fixture
def chart(tmp_path):
    path = tmp_path / "chart.png"
    PIL.Image.fromarray(CHART).resize((320, 180), PIL.Image.NEAREST).save(path)
    return path
