"""Messages that name a command get the window's words, and a button."""

import re

import pytest

from livecvd.errors import UserError
from livecvd.live.sinks import vcam
from livecvd.live.sources.camera import devices
from livecvd.options import Options
from livecvd.overlay.availability import would_capture_itself
from livecvd.window.controls.advice import CAMERA, COPY, SCREEN, advice_for
from livecvd.window.pages.start_page import StartPage
from tests.live_parts import FedSource, flat
from tests.window.driving import Driver, until, viewing

pytestmark = pytest.mark.usefixtures("application")


@pytest.mark.parametrize(
    ("message", "button"),
    [(str(would_capture_itself()), SCREEN), (devices._PERMISSION_REMEDIES["darwin"], CAMERA)],
)
def test_messages_of_other_systems_name_no_command(message, button):
    advice = advice_for(message)
    assert advice.button == button
    assert not re.search("['`]livecvd| --", advice.words)


def test_a_files_name_is_left_as_it_is():
    assert advice_for("Saved sudo --region.png") == ("Saved sudo --region.png", "", "")


def test_with_no_camera_a_button_offers_the_screen(application, monkeypatch):
    monkeypatch.setattr(devices, "cameras", list)
    screens = [("The only monitor", lambda: FedSource(flat(0)))]
    monkeypatch.setattr("livecvd.live.sources.screen.choice.monitor_choices", lambda: screens)
    monkeypatch.setattr("livecvd.live.sources.screen.choice.window_choices", list)
    page = Driver(StartPage(Options()))
    page.click(page.part("Camera"))
    page.says("No camera found")
    assert "livecvd screen" not in page.words
    page.click(page.part("Show the screen"))
    until(application.activePopupWidget).actions()[0].trigger()
    assert isinstance(until(lambda: page.window.opened)[0], FedSource)


def test_a_document_gets_a_button_for_the_overlay_until_that_is_dismissed(application, tmp_path):
    (report := tmp_path / "report.pdf").write_bytes(b"%PDF-1.7\n")
    with viewing(FedSource(flat(0))) as window:
        application.clipboard().setText(str(report))
        window.press("Ctrl+V")
        window.says("PDF document", "open it and use the overlay")
        assert window.part("Start the overlay")
        window.click(window.part("Dismiss"))
        assert "PDF" not in window.words


def test_a_command_that_only_the_system_can_run_is_there_to_copy(application, monkeypatch):
    def refuse(*_):
        raise UserError(f"there is no virtual camera; {vcam._SET_UP['linux']}")

    monkeypatch.setattr(vcam, "VirtualCamera", refuse)
    with viewing(FedSource(flat(0))) as window:
        window.press("Ctrl+B")
        window.says("in a terminal")
        window.click(window.part(COPY))
    assert application.clipboard().text() == (
        "sudo apt install v4l2loopback-dkms"
        " && sudo modprobe v4l2loopback exclusive_caps=1 card_label=livecvd"
    )
