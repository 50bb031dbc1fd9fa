"""Decides when a view has to be searched for areas again, which takes longer than filtering it."""

import math

import numpy as np

from livecvd.engine.areas.glance import Glance
from livecvd.engine.areas.layout import Layout
from livecvd.engine.areas.pages import Kind, has_page
from livecvd.engine.areas.slivers import slivers
from livecvd.engine.areas.view import View
from livecvd.engine.coloring import Recipe
from livecvd.frames.areas import Mask

# Seconds between two of each.
_GLANCES_AT_A_PICTURE, _LEGEND_CHECKS = 0.19, 0.19
_SEARCHES_OF_A_PAGE, _SEARCHES_OF_A_PICTURE = 1.0, 8.0  # that changes, but not in its make-up
_WAIT = 0.25  # seconds in which a picture that scrolls in shows more of itself
_MOVING = 0.02  # the share of points that change when a page scrolls or a film plays
# What is new in a view's make-up: this factor and so many points more of picture, or of page.
_GROWTH, _MORE_PICTURE, _MORE_PAGE = 1.2, 5, 100


class Tracker:
    def __init__(self, layout: Layout) -> None:
        self._layout = layout
        self._glance: Glance | None = None
        self._counts = np.zeros(3, np.intp)  # when pages were last looked for
        self._since_glance = self._since_legends = 0.0
        self._changed = False  # since the legends were checked
        self._wait = 0.0

    @property
    def expects_picture(self) -> bool:
        """Whether one is coming into view on the page, and is still too thin to be found."""
        return self._wait > 0

    def start(self, view: View, recipe: Recipe) -> None:
        self._search(view, Glance(view), recipe, held=False, scrolled=False)

    def follow(
        self,
        view: View,
        elapsed: float,
        recipe: Recipe,
        *,
        held: bool,
        awake: bool,
        urgent: bool,
        covered: bool,
    ) -> None:
        """`covered` says that other windows hide more or less of the view than they did."""
        self._since_glance += elapsed
        self._since_legends += elapsed
        self._wait -= elapsed
        areas, earlier = self._layout.areas, self._glance
        places = [area.box for area in areas]
        lost = not all(area.keeps_up(view) for area in areas)
        moved = lost or places != [area.box for area in areas]
        released = bool(self._layout.shelf) and not held
        on_page = areas[0].kind != Kind.PICTURE
        due = on_page or len(areas) > 1 or self._since_glance >= _GLANCES_AT_A_PICTURE
        if not (moved or released or urgent or (awake and due)):
            self._glance = None if covered else earlier
            return
        glance = Glance(view)
        watched = self._watched(glance, view)
        if earlier is None or earlier.grid != glance.grid or covered:
            changes, scrolled = watched, False
        else:
            changes = self._changes(glance, earlier, moved=moved) & watched
            scrolled = on_page and bool(changes.sum() > _MOVING * watched.sum())
        self._changed |= bool(changes.any())
        more_picture, more_page = self._growth(glance, watched, on_page=on_page)
        # A glance takes a sky or a dark scene for a page. Ruling that out is quicker than a search.
        if more_page and not on_page and len(areas) == 1 and not has_page(view):
            more_page, self._counts = False, glance.counts(watched)
        is_new = more_picture or more_page
        if on_page and not is_new and np.count_nonzero(changes[[0, -1]]) > _MORE_PICTURE:
            is_new = bool(slivers(view, [area.box for area in areas[1:]]))
        only_pictures = all(area.kind == Kind.PICTURE for area in areas)
        interval = _SEARCHES_OF_A_PICTURE if only_pictures else _SEARCHES_OF_A_PAGE
        if not held and any(area.is_film and area.coloring is areas[0].coloring for area in areas):
            interval = _LEGEND_CHECKS  # it may have matched the page only for a moment
        if lost or released or is_new or (self._changed and self._since_legends >= interval):
            self._search(view, glance, recipe, held=held, scrolled=scrolled)
            if more_picture and len(self._layout.areas) <= len(areas):
                self._wait = _WAIT
        if (moved or is_new) and any(area.is_sliver for area in self._layout.areas):
            self._wait = _WAIT  # there may be more of its picture beside it
        self._glance, self._since_glance = glance, 0.0

    def _changes(self, glance: Glance, earlier: Glance, *, moved: bool) -> Mask:
        """Also notes which areas play a film."""
        changes, motions = glance.changes(earlier)
        for area in self._layout.areas[1:]:
            area.motion *= math.exp(-self._since_glance)
            inside = motions[glance.cells(area.box)]
            area.motion += not moved and np.count_nonzero(inside) > _MOVING * inside.size
        return changes

    def _growth(self, glance: Glance, watched: Mask, *, on_page: bool) -> tuple[bool, bool]:
        """Whether there is more picture on the page than at the last search, and more page."""
        if not self._changed:
            return False, False
        more = _MORE_PICTURE, _MORE_PAGE, _MORE_PAGE
        picture, light, dark = glance.counts(watched) > _GROWTH * self._counts + more
        return on_page and picture, light or dark

    def _search(
        self, view: View, glance: Glance, recipe: Recipe, *, held: bool, scrolled: bool
    ) -> None:
        layout = self._layout
        layout.search(view, glance, held=held, scrolled=scrolled)
        is_new = any(not (a.coloring and (a.judged_size or a.is_sliver)) for a in layout.areas)
        self._changed = not (is_new or self._since_legends >= _LEGEND_CHECKS)
        if not self._changed:
            self._since_legends = 0.0
            if not held:
                layout.color(view, glance, self._glance, recipe)
        self._glance, self._counts = glance, glance.counts(self._watched(glance, view))

    def _watched(self, glance: Glance, view: View) -> Mask:
        """All but the pictures that have colorings of their own, which may show what they like."""
        colorings = [area.coloring for area in self._layout.areas]
        pictures = (
            area.box
            for area in self._layout.areas[1:]
            if (area.kind == Kind.PICTURE or area.is_film) and colorings.count(area.coloring) == 1
        )
        return glance.outside([*pictures, *view.region.covers])
