"""What the user points at on GNOME, and the words that are shown beside the pointer."""

from livecvd.assist.probe import Reading
from livecvd.gnome import screen
from livecvd.gnome.link import Link
from livecvd.live.sources.screen.area import Area
from livecvd.overlay.originals import Spot

LABEL_SECONDS = 3.0
FOR_NAME, FOR_MATCHES = 32, 320  # how far to each side the probe and find matches look


def spot(link: Link, reach: int = FOR_NAME, at: tuple[int, int] | None = None) -> Spot:
    """By default, under the pointer."""
    x, y = at or screen.Desktop(link).pointer
    shot = screen.read(link, Area(x, y, 1, 1).grown(reach))
    return Spot(shot.frame, *shot.pixel(x, y))


def select(link: Link, words: str) -> Area | None:
    """Waits for the user to drag or click, or to press Esc."""
    box = link.ask("select", patience=None, text=f"{words} Esc cancels.")[0]["area"]
    return box and screen.area_of(box)


def label(link: Link, reading: Reading | None) -> None:
    link.send("label", reading=reading and described(reading))


def described(reading: Reading) -> dict[str, object]:
    return {"text": str(reading), "rgb": [int(value) for value in reading.rgb]}
