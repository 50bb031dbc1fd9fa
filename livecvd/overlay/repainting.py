"""Which parts of the overlay have to be painted again."""

from functools import reduce

from livecvd.frames.areas import Box, Tables
from livecvd.frames.table import Table

# Each part has its own cost in Qt, so at some point one box around them all is quicker.
_MOST_PARTS, _MOSTLY = 24, 0.8

_Layers = list[tuple[Box, Table]]


def outdated(old: Tables, new: Tables, changed: Box, view: Box) -> list[Box]:
    """Boxes in view that do not overlap, and hold what has changed or has another table."""
    parts = (changed & view).less(())
    if old is not new and parts != [view]:
        before, after = (
            [(view, each.ground), *((box & view, table) for box, table in each.areas)]
            for each in (old, new)
        )
        for box in _differing(before, after) + _differing(after, before):
            parts += box.less(parts)
    if len(parts) < 2:
        return parts
    span = reduce(_span, parts)
    is_dense = sum(part.size for part in parts) > _MOSTLY * span.size
    return [span] if is_dense or len(parts) > _MOST_PARTS else parts


def _differing(layers: _Layers, others: _Layers) -> list[Box]:
    """What shows of those layers that the others lack, or have in another order."""
    order, parts = (layer for layer in others if layer in layers), []
    for index, layer in enumerate(layers):
        if layer not in others or layer != next(order, None):
            parts += layer[0].less(box for box, _ in layers[index + 1 :])
    return parts


def _span(one: Box, other: Box) -> Box:
    return Box(*map(min, one[:2], other[:2]), *map(max, one[2:], other[2:]))
