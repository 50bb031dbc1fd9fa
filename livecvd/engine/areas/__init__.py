"""Which parts of a frame get tables of their own. docs/areas.md explains the whole.

`view` reads a window's pixels, `pages` tells pages from pictures, `edges` lists the rectangles that
a seam could follow, and `finder` chooses among them. `legends` joins again those that must share a
table, and `layout` hands the colorings on from one search to the next. `tracker` decides when to
search, by `glance`, `sides` and `scrolling`. `surface` runs it all for one window.
"""
