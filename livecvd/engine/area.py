"""One area's colors over time: its scenes, its cuts and its finished table."""

from collections.abc import Callable

from livecvd.color.simulation import viewer
from livecvd.color.spaces import Colors, Planes
from livecvd.engine.cuts import CutDetector
from livecvd.engine.scene import Scene
from livecvd.frames.sampling import Sample
from livecvd.frames.table import Table
from livecvd.methods.contract import Method
from livecvd.options import Options

# A simulation bends sharply where it clips, so it needs a finer grid than some methods do.
_SIMULATION_TABLE_SIZE = 33

# Changes the finished table, as when one color's matches are shown.
Highlight = Callable[[Table], Table]


class Area:
    """It knows nothing of its place, so it keeps its colors wherever it moves."""

    def __init__(self, method: Method, sample: Sample, options: Options) -> None:
        self._method, self._amount = method, options.amount
        self._scene = Scene(method, sample, options.amount)
        self._cuts = CutDetector()
        if not self._scene.is_fixed:
            self._cuts(sample, 0)
        self._finished: tuple[Planes, Options, Highlight | None, Table] | None = None

    def follow(self, sample: Sample, elapsed: float, options: Options) -> None:
        if self._scene.is_fixed:
            return
        if self._cuts(sample, elapsed) or options.smoothing == 0:
            self._scene, self._amount = Scene(self._method, sample, options.amount), options.amount
        else:
            self._scene.follow(sample, elapsed, options.smoothing)

    def table(self, options: Options, highlight: Highlight | None) -> Table:
        """The same object while nothing changes."""
        if self._amount != options.amount:
            self._amount = options.amount
            self._scene.show(options.amount)
        srgb, last = self._scene.srgb, self._finished
        if last and last[0] is srgb and last[1] is options and last[2] is highlight:
            return last[3]
        table = Table(srgb)
        if options.simulate:
            seen_by = viewer(options.deficiency, options.severity, options.model)
            table = Table(seen_by.srgb(Colors(table.refined(_SIMULATION_TABLE_SIZE).srgb)))
        if highlight is not None:
            table = highlight(table)
        self._finished = srgb, options, highlight, table
        return table
