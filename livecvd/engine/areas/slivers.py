"""Pictures that scroll in or out at a view's top or bottom, while too thin to show their sides."""

from collections.abc import Sequence

import numpy as np

from livecvd.engine.areas.pages import is_varied
from livecvd.engine.areas.rectangles import LEAST_SIDE
from livecvd.engine.areas.view import View
from livecvd.frames.areas import Box

_RINGING = 3  # code values
_GAP = 3  # points
_LEAST_LENGTH = 2 * LEAST_SIDE
_DENSE = 0.8  # the share of a run that is off the page; a line of text has less


def slivers(view: View, known: Sequence[Box]) -> list[Box]:
    """Those that are clear of the known parts."""
    (left, top, right, bottom), pitch, boxes = view.box, view.pitch, list[Box]()
    depth = min(round((LEAST_SIDE + 2 * pitch) * view.scale * pitch), view.box.height)
    for edge, inward in ((top, 1), (bottom - 1, -1)):
        rows = edge + inward * np.arange(depth)
        luma = view.luma(rows[:, None], view.xs).astype(np.int16)
        on_page = np.abs(luma - np.bincount(luma.ravel()).argmax()) <= _RINGING
        off_page = np.flatnonzero(~on_page[0] & view.shows(rows[:1], view.xs))
        for run in np.split(off_page, 1 + np.flatnonzero(np.diff(off_page) > _GAP)):
            if len(run) < _LEAST_LENGTH * view.scale or len(run) < _DENSE * (run[-1] - run[0]):
                continue
            clear, xs = np.flatnonzero(on_page[:, run].mean(axis=1) > 0.9), view.xs[run]
            if len(clear) and is_varied(view.colors(rows[clear[:1] // 2], xs)):
                start, stop = sorted((edge, edge + inward * (int(clear[0]) - 1)))
                ends = max(int(xs[0]) - pitch, left), min(int(xs[-1]) + pitch, right)
                box = Box(ends[0], start, ends[1], stop + 1)
                if boxes and boxes[-1][1::2] == box[1::2]:  # snow or cloud may match the page
                    box = box._replace(left=boxes.pop().left)
                boxes.append(box)
    return [box for box in boxes if not any((box & other).size for other in known)]
