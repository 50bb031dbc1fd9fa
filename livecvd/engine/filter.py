"""The filter itself: find a frame's areas, follow the colors of each, and apply their tables."""

from collections.abc import Hashable, Iterator, Sequence
from contextlib import contextmanager

from livecvd.backends import AnyFrame, open_backend
from livecvd.color.spaces import Planes
from livecvd.engine.areas.surface import Surface
from livecvd.engine.areas.view import View
from livecvd.engine.blas import one_blas_thread
from livecvd.engine.coloring import Finisher, Highlight, Recipe
from livecvd.frames.areas import MOST_BOXES, MOST_TABLES, Box, Outline, Region, Tables
from livecvd.frames.formats import Frame
from livecvd.frames.table import Table, grid
from livecvd.methods import GRAY_METHODS, METHODS
from livecvd.methods.contract import Method
from livecvd.options import Options

__all__ = ["Engine", "Highlight", "create_method", "has_areas"]

_UNCHANGED = Table(grid(17).srgb)
_GROUND = None  # the key of what lies beneath all windows
_MOST_REMEMBERED = 2 * MOST_TABLES  # windows, so that one that was minimized comes back the same


def create_method(options: Options) -> Method:
    entry = GRAY_METHODS[options.gray] if options.gray else METHODS[options.method]
    return entry.create(options.deficiency, options.severity)


class Engine:
    """Filters one stream of frames, from one thread at a time."""

    def __init__(self, options: Options) -> None:
        self.options = options
        self.backend = open_backend(options.backend, options.threads)
        self.highlight: Highlight | None = None
        self.held = False  # whether the present colors are kept
        self._method = create_method(options)
        self._time = 0.0
        self._surfaces: dict[Hashable, Surface] = {}  # the one seen longest ago comes first
        self._finished = Finisher()
        self._tables: Tables | None = None

    def configure(self, options: Options) -> None:
        """Change options in mid-stream. They take full effect at the next frame."""
        old = self.options
        if (old.backend, old.threads) != (options.backend, options.threads):
            self.backend = open_backend(options.backend, options.threads)
        self.options = options
        if _method_key(old) != _method_key(options):
            self._method = create_method(options)
            self.reset()

    def reset(self) -> None:
        """Forget the scene, as after a seek or a change of source."""
        self._surfaces = {}

    def process(self, frame: AnyFrame, time: float) -> AnyFrame:
        """The filtered frame, in the same format. `time` is in seconds."""
        with self.at(frame, time) as tables:
            return self.backend.apply(tables, frame, self.catch_up)

    def table(self, frame: Frame, time: float) -> Table:
        """As `tables`, for a stream that is to have only one."""
        with self._analyzing():
            return self._advance(frame, time, [], split=False).ground

    def tables(self, frame: Frame, time: float, windows: Sequence[Outline] = ()) -> Tables:
        """Advance to this frame and give its tables: the same objects while nothing changes.

        `windows` are from back to front. In the result, each is followed by the areas inside it.
        """
        with self.at(frame, time, windows) as tables:
            return tables

    @contextmanager
    def at(self, frame: Frame, time: float, windows: Sequence[Outline] = ()) -> Iterator[Tables]:
        """As `tables`, but what only later frames need waits for `catch_up`, or the block's end."""
        split = has_areas(self.options)
        if not split:
            windows = [w if w.untouched else w._replace(key=_GROUND) for w in windows]
        with self._analyzing():
            yield self._advance(frame, time, _in_view(windows, Box.of(frame.shape)), split=split)

    def catch_up(self) -> None:
        """For a back end to call while other threads do the pixels."""
        for surface in self._surfaces.values():
            surface.catch_up()

    @contextmanager
    def _analyzing(self) -> Iterator[None]:
        with one_blas_thread():
            try:
                yield
            finally:
                self.catch_up()

    def _advance(self, frame: Frame, time: float, windows: list[Outline], *, split: bool) -> Tables:
        elapsed, self._time = time - self._time, time
        if elapsed < 0 or (self.options.smoothing == 0 and not self.held):
            self.reset()
        recipe, whole = Recipe(self._method, self.options, self.highlight), Box.of(frame.shape)
        layers = [Outline(whole, _GROUND), *windows]
        colors: list[tuple[Box, Planes | None]] = []
        pages: dict[Hashable, Planes] = {}
        spare_boxes, spare_tables = MOST_BOXES - len(windows), MOST_TABLES - _count(windows)
        for index, layer in enumerate(layers):
            box, key, untouched = layer.box & whole, layer.key, layer.untouched
            if untouched or key in pages:
                colors.append((box, None if untouched else pages[key]))
                continue
            over = (w.box for w in layers[index + 1 :] if split or w.untouched)
            window = layer.inside if (layer.inside & whole).size else layer.box
            shown = window & whole
            region = Region(shown, tuple(filter(shown.meets, over)))
            is_known = region.size or key in self._surfaces
            view = View(frame, region if is_known else Region(region.box))
            if (surface := self._surfaces.pop(key, None)) is None:
                surface = Surface(view, window, recipe, split=split)
            elif region.size:
                exact = split and bool(windows)
                surface.follow(view, window, elapsed, recipe, held=self.held, exact=exact)
            self._surfaces[key] = surface
            (_, pages[key]), *inner = surface.colors(recipe)
            inner = [(part & box, srgb) for part, srgb in inner if (part & box).size]
            inner = inner[: min(spare_boxes, spare_tables)]
            spare_boxes, spare_tables = spare_boxes - len(inner), spare_tables - len(inner)
            colors += [(box, pages[key]), *inner]
        tables = iter(self._finished([srgb for _, srgb in colors if srgb is not None], recipe))
        while len(self._surfaces) > _MOST_REMEMBERED:
            del self._surfaces[next(iter(self._surfaces))]
        (_, ground), *areas = ((b, _UNCHANGED if c is None else next(tables)) for b, c in colors)
        new = Tables(ground, tuple(areas))
        self._tables = self._tables if self._tables is not None and self._tables == new else new
        return self._tables


def _in_view(windows: Sequence[Outline], whole: Box) -> list[Outline]:
    """The windows that show, and no more than a frame can have: those in front come first."""
    shown: list[Outline] = []
    for window in reversed(windows):
        is_menu = sum(other.key == window.key for other in windows) > 1
        box = window.box & whole
        if box.size and (is_menu or box.less(other.box for other in shown)):
            if len(shown) == MOST_BOXES or _count([*shown, window]) > MOST_TABLES:
                break
            shown.append(window)
    return shown[::-1]


def _count(windows: Sequence[Outline]) -> int:
    """Of their tables."""
    return len({(True, None) if w.untouched else (False, w.key) for w in windows})


def has_areas(options: Options) -> bool:
    """The papers' methods keep one table a frame, as published."""
    return options.areas and options.method == "auto" and not options.gray


def _method_key(options: Options) -> tuple[object, ...]:
    fitted = not options.gray and METHODS[options.method].fits_severity
    severity = fitted and options.severity
    return options.deficiency, options.method, options.gray, severity, has_areas(options)
