"""Every method on one picture: their metrics, and a sheet of their results."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import PIL.Image
import PIL.ImageDraw

from livecvd import api
from livecvd.color.simulation import usual_model, viewer
from livecvd.color.spaces import Image, map_image
from livecvd.engine.filter import Engine, has_areas
from livecvd.errors import UserError
from livecvd.frames.areas import Box
from livecvd.frames.captions import labeled_grid
from livecvd.frames.formats import PackedFrame
from livecvd.methods import METHODS
from livecvd.metrics.practical import Practical
from livecvd.metrics.published import Published
from livecvd.options import Options

_PANEL_SIDES = (320, 640)  # the least and the most of a panel's longer side, in pixels
_LEAST_PANEL_WIDTH = 240  # that a caption needs
_RESULTS_A_ROW = 2


@dataclass(frozen=True)
class Result:
    """What one method made of the picture. `recolored` and `seen` have the size of a panel."""

    options: Options
    metrics: dict[str, float]  # as `metrics.evaluate` gives them
    help: dict[str, float | None]  # with no confusion to begin with, none can be left
    areas: list[Box]  # those with tables of their own, in the picture's pixels, if asked for
    recolored: Image
    seen: Image


def contenders(options: Options, methods: Sequence[str] = ()) -> list[Options]:
    """Options for "none" and then for the methods named: by default, all that suit the viewer."""
    covering = [name for name, entry in METHODS.items() if options.deficiency in entry.deficiencies]
    chosen = (replace(options, method=name) for name in ("none", *(methods or covering)))
    return list(dict.fromkeys(chosen))


class Trial:
    """One picture and one viewer, on which methods are tried at full size.

    `model` is the viewer of every measure; without it, each has its own default.
    """

    def __init__(self, picture: Image, options: Options, model: str | None, *, plate: bool) -> None:
        deficiency, severity = options.deficiency, options.severity
        self._picture, self._plate = picture, plate
        self._viewer = viewer(deficiency, severity, options.model)
        self._published = Published(picture, self._viewer)
        seen_by = viewer(deficiency, severity, options.model if model else usual_model(severity))
        self._practical = Practical(picture, seen_by)
        self._unaided = self._practical.confusion(picture)
        try:
            self._help(picture)
        except ValueError as error:
            raise UserError("the picture is no plate of colored dots; leave out --plate") from error

    def run(
        self, options: Options, *, exact: bool, briefly: bool, outlined: bool = False
    ) -> Result:
        recolored = api.recolor(
            self._picture,
            options.deficiency,
            method=options.method,
            severity=options.severity,
            strength=options.strength,
            exact=exact,
            backend=options.backend,
            areas=options.areas,
        )
        areas: list[Box] = []
        if has_areas(options) and not exact and (outlined or not briefly):  # it takes a second fit
            areas = Engine(options).tables(PackedFrame(self._picture), 0).outlines
        panel = _panel(recolored, areas if outlined else [])
        scores = self._published.evaluate(recolored, briefly=briefly)
        seen = map_image(panel, self._viewer.srgb)
        return Result(options, scores, self._help(recolored), areas, panel, seen)

    def _help(self, recolored: Image) -> dict[str, float | None]:
        scores = self._practical.evaluate(recolored)
        left = scores["confusion"] / self._unaided if self._unaided else None
        plate = {"plate": self._practical.plate_legibility(recolored)} if self._plate else {}
        return {**scores, "confusion_left": left, **plate}


def sheet(results: Sequence[Result]) -> Image:
    """Each result, labeled, beside how the viewer sees it."""
    panels = []
    for result in results:
        options, scores = result.options, result.metrics | result.help
        left = scores["confusion_left"]
        confusion = "" if left is None else f"confusion left {left:.0%}, "
        name = "original" if options.method == "none" else options.method
        panels += [
            (f"{name}\ncolors moved by {scores['e_lab']:.1f}", result.recolored),
            (
                f"{name}, as a {options.deficiency} viewer sees it\n"
                f"{confusion}detail lost {scores['detail_lost']:.1%}",
                result.seen,
            ),
        ]
    return labeled_grid(panels, columns=2 * _RESULTS_A_ROW)


def _panel(picture: Image, outlines: Sequence[Box]) -> Image:
    """A small picture is enlarged by whole pixels, and a narrow one is widened with black."""
    image, (least, most) = PIL.Image.fromarray(picture), _PANEL_SIDES
    times = -(-least // max(image.size))
    image = image.resize((image.width * times, image.height * times), PIL.Image.Resampling.NEAREST)
    image.thumbnail((most, most), PIL.Image.Resampling.BOX)
    pen, scale = PIL.ImageDraw.Draw(image), image.width / picture.shape[1]
    for box in outlines:  # in black and white, which show on anything and to anyone
        left, top, right, bottom = (round(scale * side) for side in box)
        for width, color in ((3, "black"), (1, "white")):
            pen.rectangle(
                (left, top, max(right - 1, left), max(bottom - 1, top)), None, color, width
            )
    missing = max(_LEAST_PANEL_WIDTH - image.width, 0)
    return np.pad(np.asarray(image), ((0, 0), (0, missing), (0, 0)))
