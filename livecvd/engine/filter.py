"""The filter itself: find a frame's areas, follow the colors of each, and apply their tables."""

from collections.abc import Hashable, Sequence

from livecvd.backends import AnyFrame, open_backend
from livecvd.engine.area import Area, Highlight
from livecvd.engine.blas import one_blas_thread
from livecvd.frames.areas import MOST_BOXES, MOST_TABLES, Box, Outline, Region, Tables
from livecvd.frames.formats import Frame
from livecvd.frames.sampling import Sample
from livecvd.frames.table import Table, grid
from livecvd.methods import GRAY_METHODS, METHODS
from livecvd.methods.contract import Method
from livecvd.options import Options

__all__ = ["Engine", "Highlight", "create_method"]

_UNCHANGED = Table(grid(17).srgb)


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
        self._areas: dict[Hashable, Area] = {}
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
        self._areas = {}

    def process(self, frame: AnyFrame, time: float) -> AnyFrame:
        """The filtered frame, in the same format. `time` is in seconds."""
        return self.backend.apply(self.tables(frame, time), frame)

    def table(self, frame: Frame, time: float) -> Table:
        """As `tables`, for a stream that is to have only one."""
        return self._advance(frame, time, []).ground

    def tables(self, frame: Frame, time: float, windows: Sequence[Outline] = ()) -> Tables:
        """Advance to this frame and give its tables: the same objects while nothing changes.

        `windows` are from back to front.
        """
        whole = Box.of(frame.shape)
        shown = [w._replace(box=w.box & whole) for w in windows if (w.box & whole).size]
        if not _has_areas(self.options):
            shown = [w if w.untouched else w._replace(key=None) for w in shown]
        keys = list(dict.fromkeys(w.key for w in reversed(shown)))[:MOST_TABLES]
        return self._advance(frame, time, [w for w in shown if w.key in keys][-MOST_BOXES:])

    def _advance(self, frame: Frame, time: float, windows: list[Outline]) -> Tables:
        elapsed, self._time = time - self._time, time
        if elapsed < 0:
            self.reset()
        layers = [Outline(Box.of(frame.shape), None), *windows]
        old, areas = self._areas, dict[Hashable, Area]()
        with one_blas_thread():
            for index, (box, key, untouched) in enumerate(layers):
                if untouched or key in areas:
                    continue
                over = (w.box for w in layers[index + 1 :] if w.untouched or w.key != key)
                region = Region(box, tuple(cover for cover in over if (cover & box).size))
                if key not in old:
                    areas[key] = Area(self._method, Sample(frame, region), self.options)
                    continue
                areas[key] = old[key]
                if not self.held and region.size:
                    areas[key].follow(Sample(frame, region), elapsed, self.options)
            self._areas = areas
            tables = {key: area.table(self.options, self.highlight) for key, area in areas.items()}
        boxes = tuple((w.box, _UNCHANGED if w.untouched else tables[w.key]) for w in windows)
        if (new := Tables(tables[None], boxes)) != self._tables:
            self._tables = new
        assert self._tables is not None
        return self._tables


def _has_areas(options: Options) -> bool:
    return options.areas and options.method == "auto" and not options.gray


def _method_key(options: Options) -> tuple[object, ...]:
    fitted = not options.gray and METHODS[options.method].fits_severity
    return options.deficiency, options.method, options.gray, fitted and options.severity
