"""Which parts of the overlay have to be painted again."""

from functools import reduce

from livecvd.frames.areas import Box, Tables
from livecvd.frames.table import Table

# Each part has its own cost in Qt, so at some point one box around them all is quicker.
_MOST_PARTS, _MOSTLY = 24, 0.8

_Layers = list[tuple[Box, Table]]


def outdated(old: Tables, new: Tables, changed: Box, whole: Box) -> list[Box]:
    """Boxes that do not overlap, and hold what has changed and each pixel with another table."""
    parts = changed.less(())
    if old is not new and changed != whole:
        before, after = ([(whole, each.ground), *each.areas] for each in (old, new))
        for box in _in_view(before, after) + _in_view(after, before):
            parts += box.less(parts)
    if len(parts) < 2:
        return parts
    span = reduce(_span, parts)
    is_dense = sum(part.size for part in parts) > _MOSTLY * span.size
    return [span] if is_dense or len(parts) > _MOST_PARTS else parts


def _in_view(layers: _Layers, others: _Layers) -> list[Box]:
    """What shows of those layers that the others lack, or have in another order."""
    order, parts = (layer for layer in others if layer in layers), []
    for index, layer in enumerate(layers):
        if layer not in others or layer != next(order, None):
            parts += layer[0].less(box for box, _ in layers[index + 1 :])
    return parts


def _span(one: Box, other: Box) -> Box:
    return Box(*map(min, one[:2], other[:2]), *map(max, one[2:], other[2:]))
