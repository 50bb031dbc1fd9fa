"""The library's public functions and class.

An image is a Pillow image or an sRGB array: height × width × 3, or × 4 with alpha, of uint8 or of
floats from 0 to 1, with any strides. `order="bgr"` takes OpenCV's arrays. A result is of the kind
that was given, with the same alpha. Inputs are never modified, and a result is never reused.
"""

import math
from numbers import Real

from livecvd.api.images import AnyImage, Given, Order, checked_order
from livecvd.color.simulation import viewer
from livecvd.color.spaces import map_image
from livecvd.engine.filter import Engine, create_method
from livecvd.engine.scene import blended
from livecvd.frames.formats import PackedFrame
from livecvd.options import Options


def simulate(
    image: AnyImage,
    deficiency: str,
    *,
    severity: float = Options.severity,
    model: str = Options.model,
    order: Order = "rgb",
) -> AnyImage:
    """Show an image as a protan, deutan or tritan viewer sees it, at a severity from 0 to 1."""
    options = Options(deficiency, "none", severity=severity, model=model)
    seen_by = viewer(options.deficiency, options.severity, options.model)
    given = Given.of(image, checked_order(order))
    return given.with_colors(PackedFrame(map_image(given.frame.rgb, seen_by.srgb)))


def recolor(
    image: AnyImage,
    deficiency: str,
    *,
    method: str = Options.method,
    severity: float = Options.severity,
    strength: float = Options.strength,
    exact: bool = False,
    backend: str = Options.backend,
    order: Order = "rgb",
    areas: bool = Options.areas,
) -> AnyImage:
    """Recolor a still so that the colors this viewer confuses come apart.

    `auto` is fitted to the viewer's `severity`, and the other methods' change is scaled by it.
    `strength` scales every method's change. Both are from 0 to 1. With `exact`, the paper's
    equations are evaluated on every pixel, with no table and none of the guards for video.
    With `areas`, `auto` fits the pages and the pictures of a screenshot each by itself.
    """
    options = Options(deficiency, method, severity, strength, backend=backend, areas=areas)
    given = Given.of(image, checked_order(order))
    return given.with_colors(_filter_still(given, options, exact))


def to_gray(
    image: AnyImage, *, method: str = "rasche", exact: bool = False, order: Order = "rgb"
) -> AnyImage:
    """Convert to gray, height × width, so that colors of equal lightness stay apart.

    `method` is "rasche" or "color2gray", or one of their variants, "rasche-k1" and
    "color2gray-original". `exact` is as in `recolor`. With alpha, the result is height × width × 2.
    """
    given = Given.of(image, checked_order(order))
    gray = _filter_still(given, Options(gray=str(method)), exact).pixels[..., 1]
    return given.with_gray(gray.copy())


def _filter_still(given: Given, options: Options, exact: bool) -> PackedFrame:
    if not exact:
        return _filtered(Engine(options), given, 0.0)
    color_map, amount = create_method(options).exact(given.visible.rgb), options.amount
    rgb = map_image(given.frame.rgb, lambda colors: blended(colors, color_map(colors), amount))
    return PackedFrame(rgb)


def _filtered(engine: Engine, given: Given, time: float) -> PackedFrame:
    with engine.at(given.visible, time) as tables:
        return engine.backend.apply(tables, given.frame, engine.catch_up)


class Filter:
    """Recolors the frames of one video, steadily: `out = f(frame, time)`.

    `smoothing` is a time constant in seconds, and 0 turns it off. With `simulate`, the result is
    shown as the viewer sees it, by `model`. Use a filter from one thread at a time.
    """

    def __init__(
        self,
        deficiency: str,
        *,
        method: str = Options.method,
        severity: float = Options.severity,
        strength: float = Options.strength,
        simulate: bool = Options.simulate,
        model: str = Options.model,
        smoothing: float = Options.smoothing,
        backend: str = Options.backend,
        threads: int | None = Options.threads,
        order: Order = "rgb",
        areas: bool = Options.areas,
    ) -> None:
        self._order = checked_order(order)
        look = deficiency, method, severity, strength, simulate, model
        self._engine = Engine(Options(*look, smoothing, backend, threads, areas=areas))

    def __call__(self, frame: AnyImage, time: float) -> AnyImage:
        """Filter the frame shown at `time` seconds. Going back in time starts a new scene."""
        if not isinstance(time, Real):
            raise TypeError(f"time must be a number of seconds, not {type(time).__name__}")
        if not math.isfinite(time):
            raise ValueError(f"time must be a finite number of seconds, not {time}")
        given = Given.of(frame, self._order, "frame")
        return given.with_colors(_filtered(self._engine, given, float(time)))
