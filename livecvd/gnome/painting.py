"""Handing tables to the extension, each tied to its window, so that it moves with it at once.

The message has `tables`, each with a `size` and its nodes in the payload, or `kept` from that place
in the last message. The first is the ground's. Each of its `areas` has the number of a `table`, a
`window` or none, and a `box` from that window's corner, or none for the whole window.
"""

from collections.abc import Iterator

import numpy as np

from livecvd.backends.fixed_point import pack
from livecvd.frames.areas import Box, Tables
from livecvd.frames.table import Table
from livecvd.gnome.link import Link, Message
from livecvd.gnome.screen import Shot, Window


class Painter:
    """For as long as the link watches an area."""

    def __init__(self, link: Link) -> None:
        self._link = link
        self._sent: list[Table] = []
        self._areas: list[Message] = []

    def show(self, tables: Tables, shot: Shot) -> None:
        """`tables` are those of this shot. Nothing is sent, or painted, unless they are new."""
        used = list(dict.fromkeys([tables.ground, *(table for _, table in tables.areas)]))
        areas = [
            {
                "window": window and window.id,
                "box": box and _from_corner(box, window, shot),
                "table": used.index(table),
            }
            for window, box, table in _owned(tables, shot)
        ]
        if (used, areas) == (self._sent, self._areas):
            return
        entries = [
            {"kept": self._sent.index(table)} if table in self._sent else {"size": table.size}
            for table in used
        ]
        nodes = b"".join(texels(table) for table in used if table not in self._sent)
        self._link.ask("tables", nodes, tables=entries, areas=areas)
        self._sent, self._areas = used, areas


def texels(table: Table) -> bytes:
    """The back ends' nodes, in the form that extension/table.glsl describes."""
    nodes = pack(table, "rgb").nodes[: table.size**3]
    return np.c_[nodes >> 2, (nodes & 3) @ (1, 4, 16)].astype(np.uint8).tobytes()


def _owned(tables: Tables, shot: Shot) -> Iterator[tuple[Window | None, Box | None, Table]]:
    """A window's own box comes before those of its pictures."""
    whole, window = Box.of(shot.frame.shape), None
    later = list(shot.windows)
    for box, table in tables.areas:
        boxes = [other.outline.box & whole for other in later]
        if box in boxes:
            window, *later = later[boxes.index(box) :]
            yield window, None, table
        else:
            yield window, box, table


def _from_corner(box: Box, window: Window | None, shot: Shot) -> list[float]:
    corner = window.box[:2] if window else (0, 0)
    return [shot.area[i % 2] + edge / shot.scale - corner[i % 2] for i, edge in enumerate(box)]
