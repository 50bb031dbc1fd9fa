import random

import numpy as np

from livecvd.frames.areas import Box, Tables
from livecvd.frames.table import Table, grid
from livecvd.overlay.repainting import outdated

WHOLE, NOTHING = Box(0, 0, 100, 80), Box(0, 0, 0, 0)
TABLES = GROUND, ONE, OTHER, NEW = [Table(grid(2).srgb) for _ in range(4)]
BACK, FRONT = Box(10, 10, 50, 40), Box(30, 20, 90, 70)


def counted(boxes):
    counts = np.zeros((80, 100), int)
    for box in boxes:
        counts[box.slices] += 1
    return counts


def table_numbers(tables):
    numbers = np.full((80, 100), TABLES.index(tables.ground))
    for box, table in tables.areas:
        numbers[box.slices] = TABLES.index(table)
    return numbers


def test_a_new_table_repaints_only_what_shows_of_its_window():
    old, new = (Tables(GROUND, ((BACK, each), (FRONT, OTHER))) for each in (ONE, NEW))
    assert outdated(old, old, NOTHING, WHOLE) == []
    assert outdated(old, old, BACK, WHOLE) == [BACK]
    assert counted(outdated(old, new, NOTHING, WHOLE)).sum() == 40 * 30 - 20 * 20


def test_no_pixel_is_left_in_an_old_table_or_painted_twice():
    chance = random.Random(0)

    def some_box():
        left, top = chance.randrange(90), chance.randrange(70)
        return Box(left, top, left + chance.randint(1, 50), top + chance.randint(1, 50)) & WHOLE

    for _ in range(300):
        layers = [(some_box(), chance.choice(TABLES)) for _ in range(5)]
        old, new = (
            Tables(chance.choice([GROUND] * 4 + [NEW]), tuple(chance.choices(layers, k=4)))
            for _ in range(2)
        )
        changed = chance.choice([NOTHING, some_box()])
        counts = counted(outdated(old, new, changed, WHOLE))
        assert counts.max() <= 1
        assert counts[table_numbers(old) != table_numbers(new)].all()
        assert counts[changed.slices].all()
