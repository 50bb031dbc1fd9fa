"""Find matches: keep one color and fade the others. It is a function of color, so it is a table.

What counts as the same color depends on the mark: `drawn` says it for charts and text, and `shaded`
for real objects. What becomes of the rest depends on the picture. On a `page`, other colors fade
into it while its grays and text stay. In a photograph, where gray is a color too, all else dims.
"""

import numpy as np

from livecvd.assist.matches.drawn import Drawn
from livecvd.assist.matches.page import Page
from livecvd.assist.matches.palette import distance_to, packed
from livecvd.assist.matches.shaded import Mask, Shaded, trace
from livecvd.assist.probe import around, patch_color, rounded
from livecvd.color.names import Rgb
from livecvd.color.simulation import viewer
from livecvd.color.spaces import Floats, Image, length, srgb_to_linear_rgb
from livecvd.frames.formats import Frame, Indices
from livecvd.frames.table import Table, grid
from livecvd.frames.ycbcr import LUMA_WEIGHTS

WIDTHS = range(1, 10)
DEFAULT_WIDTH = 5

# Pale fills lie about ten code values apart, so a page needs more than 33 points: as a rule, 65.
_PAGE_TABLE_SIZE, _PHOTO_TABLE_SIZE = 34, 33
_REACH = 320  # the pick looks this many pixels to each side, at 720 lines
_WHOLE = 2048  # a larger picture is thinned out to find its colors
_SNAP = 6  # pixels of the screen by which a click may miss a line
_PLAIN = 6  # code values by which a page or a fill may vary
# Faded colors keep this share of their contrast: the less, the paler the match that must stand out.
_MATCH_CONTRASTS, _FADED_SHARES = (0.15, 0.5), (0.12, 0.22)
# What black and white dim to. Other colors sink behind a light match, and lift behind a dark one.
_SUNK, _LIFTED = (0, 0.25), (0.38, 0.58)
_LIGHT_MATCH = 42  # in L*
_HYSTERESIS = 4  # in L*, so that a recoloring that drifts cannot make the picture blink
_KR, _KB = LUMA_WEIGHTS["bt709"]
_LUMA = np.array([_KR, 1 - _KR - _KB, _KB], np.float32)


class Matches:
    """An `engine.Highlight` for a color, on a page or else in a photograph."""

    def __init__(
        self, rgb: Rgb, mark: Drawn | Shaded, page: Page | None, width: int = DEFAULT_WIDTH
    ) -> None:
        self.rgb, self.width = rgb, min(max(width, WIDTHS[0]), WIDTHS[-1])
        self._mark, self._page = mark, page
        self._parts: dict[int, tuple[Indices, Floats, Floats]] = {}
        self._least_light = _LIGHT_MATCH

    @classmethod
    def at(
        cls, frame: Frame, x: int, y: int, width: int = DEFAULT_WIDTH, zoom: float = 1
    ) -> "Matches":
        """For whatever is at a pixel of the unfiltered frame, as the probe reads it."""
        return cls._on(_page_at(frame, x, y), frame, x, y, width, zoom)

    @classmethod
    def _on(cls, page: Page, frame: Frame, x: int, y: int, width: int, zoom: float) -> "Matches":
        ink = patch_color(frame, x, y, zoom).astype(np.float32)
        pixels, column, row = _neighborhood(frame, x, y)
        drawn, traced = Drawn.of(ink, page), trace(pixels, column, row, ink)
        is_drawn, on_page = _kind(pixels, traced, drawn)
        if is_drawn:
            return cls(rounded(drawn.ink), drawn, page, width)
        return cls(rounded(ink), Shaded.of(pixels, traced), page if on_page else None, width)

    def with_width(self, width: int) -> "Matches":
        """The same pick, matched more strictly or more loosely."""
        return Matches(self.rgb, self._mark, self._page, width)

    def includes(self, rgb: Rgb) -> bool:
        codes = np.array(rgb, np.float32)[:, None]
        return bool(self._mark.likeness(codes, self.width - DEFAULT_WIDTH)[0] > 0.5)

    def __call__(self, table: Table) -> Table:
        table = table.refined(_PAGE_TABLE_SIZE if self._page else _PHOTO_TABLE_SIZE)
        if table.size not in self._parts:
            self._parts[table.size] = self._sources(table.size), *self._weights(table.size)
        sources, kept, rest = self._parts[table.size]
        if self._page is None:
            black, white = self._backdrop(table)
            rest = (1 - kept) * black + (white - black) * rest
        return Table(kept * table.srgb.take(sources, axis=1) + rest)

    def _sources(self, size: int) -> Indices:
        """The node whose color each one shows: its own, unless other fills lie over the match."""
        sources = np.arange(size**3)
        if isinstance(self._mark, Drawn):
            mixed, alone = self._mark.uncovered(255 * grid(size).srgb)
            sources[mixed] = _node(alone, size)
        return sources

    def _weights(self, size: int) -> tuple[Floats, Floats]:
        """At each node, the share of the filter's color that is kept, and what is added to that."""
        codes, luma = 255 * grid(size).srgb, _LUMA @ grid(size).srgb
        kept = self._mark.likeness(codes, self.width - DEFAULT_WIDTH).astype(np.float32)
        if self._page is None:
            return kept, (1 - kept) * luma
        kept = np.maximum(kept, self._page.plainness(codes))
        page = self._page.main / 255
        contrast = abs(_LUMA @ (np.array(self.rgb) / 255 - page))
        share = float(np.interp(contrast, _MATCH_CONTRASTS, _FADED_SHARES))
        # A letter's colored edges are a part of its weight, so they turn gray and do not fade.
        shares = np.maximum(share, self._page.fringing(codes), dtype=np.float32)
        return kept, (1 - kept) * (page[:, None] + shares * (luma - _LUMA @ page)).clip(0, 1)

    def _backdrop(self, table: Table) -> tuple[float, float]:
        """A match would be lost among colors that dimmed to its own lightness, as it is shown."""
        shown = table.srgb[:, _node(np.array(self.rgb), table.size), None]
        # A protan sees reds darkest. Other viewers have a red's color to go by.
        lightness = viewer("protan", 1.0, "brettel").lab(srgb_to_linear_rgb(shown))[0, 0]
        is_light = lightness > self._least_light
        self._least_light = _LIGHT_MATCH + (-_HYSTERESIS if is_light else _HYSTERESIS)
        return _SUNK if is_light else _LIFTED


def after_click(
    shown: Matches | None, frame: Frame, x: int, y: int, width: int = DEFAULT_WIDTH, zoom: float = 1
) -> Matches | None:
    """A click finds a color's matches. One on a match, or on the bare page, shows all colors."""
    page = _page_at(frame, x, y)
    bare = page.has(patch_color(frame, x, y, zoom))
    if (snapped := _mark_near(frame, x, y, page, max(round(_SNAP / zoom), 1))) is not None:
        (x, y), bare = snapped, False
    picked = Matches._on(page, frame, x, y, width, zoom)
    if (bare and picked._page) or (shown is not None and shown.includes(picked.rgb)):
        return None
    return picked


def _mark_near(frame: Frame, x: int, y: int, page: Page, reach: int) -> tuple[int, int] | None:
    """The middle of the colored line that a click has just missed, or only grazed."""
    codes = around(frame, x, y, reach)
    from_page, clicked = distance_to(codes, page.colors), codes.shape[1] // 2
    strength = from_page * (page.plainness(codes) < 0.5)
    alike = length(codes - codes[:, clicked, None]) < _PLAIN
    if (
        (from_page < _PLAIN).mean() < 0.2  # no page is in sight
        or (alike.mean() > 0.4 and from_page[clicked] >= _PLAIN)  # it is in a fill
        or strength.max() < max(4 * _PLAIN, from_page[clicked])
    ):
        return None
    down, across = np.mgrid[-reach : reach + 1, -reach : reach + 1].reshape(2, -1)
    best = (strength / (1 + np.hypot(down, across) / reach)).argmax()
    return x + int(across[best]), y + int(down[best])


def _node(codes: Floats, size: int) -> int:
    """The one of a table that is nearest to a color."""
    return int(np.rint(codes / 255 * (size - 1)) @ (size * size, size, 1))


def _page_at(frame: Frame, x: int, y: int) -> Page:
    step = 1 + (max(frame.shape) - 1) // _WHOLE
    rows, columns = (np.arange(0, size, step) for size in frame.shape)
    return Page.of(_pixels(frame, rows, columns), around(frame, x, y, 64, 4))


def _neighborhood(frame: Frame, x: int, y: int) -> tuple[Image, int, int]:
    """The pixels about a place, thinned out in a large frame, and the place's x and y in them."""
    step = max(1, min(frame.shape) // 720)

    def span(place: int, size: int) -> tuple[Indices, int]:
        places = min(max(place, 0), size - 1) + step * np.arange(-_REACH, _REACH + 1)
        return places[(places >= 0) & (places < size)], _REACH - int((places < 0).sum())

    (rows, y), (columns, x) = span(y, frame.shape[0]), span(x, frame.shape[1])
    return _pixels(frame, rows, columns), x, y


def _pixels(frame: Frame, rows: Indices, columns: Indices) -> Image:
    codes = frame.take(rows.repeat(len(columns)), np.tile(columns, len(rows)))
    return np.ascontiguousarray(codes.T).reshape(len(rows), len(columns), 3)


def _kind(pixels: Image, traced: Mask, drawn: Drawn) -> tuple[bool, bool]:
    """Whether a mark was drawn in one ink, and whether it is on a page. Software repeats pixels."""
    colors = packed(pixels)
    above, beside = (colors == np.roll(colors, 1, axis) for axis in (0, 1))
    if (above | beside)[traced].mean() > 0.9:
        return True, True
    # A thin line, or a mark in a JPEG, has few repeats of its own. Footage has up to 45%.
    on_page = bool((above & beside).mean() > 0.5)
    some = pixels[traced][:: 1 + int(traced.sum()) // 2000].T.astype(np.float32)
    return on_page and bool(drawn.likeness(some, 0).mean() > 0.9), on_page
