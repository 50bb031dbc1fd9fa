"""The areas of a still: where they lie is known from how each screen was composed."""

import json
from io import BytesIO
from itertools import product

import av
import numpy as np
import PIL.Image
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from PIL import ImageDraw

import livecvd
from livecvd.engine.filter import Engine
from livecvd.files.reading.picture import read_picture
from livecvd.frames.areas import MOST_TABLES, Box
from livecvd.frames.formats import DeepFrame, PackedFrame, Yuv420Frame
from livecvd.frames.table import Table, grid
from livecvd.options import Options
from tests.pages import chart, colors
from tests.screens import HD, PALETTE, composed, heat_map, photograph, spread, terminal
from tests.support import difference, pictures


def outlines(frame, **options):
    frame = PackedFrame(frame) if isinstance(frame, np.ndarray) else frame
    return Engine(Options(**options)).tables(frame, 0).outlines


def page(level=255):
    drawing, swatches = chart(PALETTE, (level,) * 3, (600, 400))
    screen, boxes = composed(level, (drawing, 0, 100), (photograph(1), 662, 150), size=HD)
    return screen, *boxes, swatches


@pytest.mark.parametrize("level", [255, 24])
def test_a_chart_and_a_photograph_are_each_helped_as_if_alone(level):
    screen, drawn, photo, swatches = page(level)
    assert outlines(screen) == [photo]
    result = livecvd.recolor(screen, "deutan")
    alone = livecvd.recolor(screen[photo.slices], "deutan")
    assert difference(result[photo.slices], alone).max() <= 1
    inks = [each[drawn.slices][swatches] for each in (screen, result)]
    assert livecvd.metrics.confused_swatches(inks[0], inks[0], "deutan") >= 1
    assert livecvd.metrics.confused_swatches(*inks, "deutan") == 0


def test_windows_on_a_wallpaper():
    shell = terminal("000000 cd3131 0dbc79 e5e510", (500, 300))[0]
    placed = (chart(PALETTE, (255,) * 3, (600, 400))[0], 40, 60), (shell, 720, 380)
    screen, boxes = composed(photograph(2, *HD), *placed, size=HD)
    assert sorted(outlines(screen)) == boxes


@pytest.mark.parametrize("dark", ["300a24", "000000"])
def test_a_dark_terminal_on_a_light_page(dark):
    shell = terminal(f"{dark} cc0000 4e9a06 c4a000")[0]
    drawing = chart(PALETTE, (255,) * 3, (600, 400))[0]
    screen, (box, _) = composed(255, (shell, 20, 20), (drawing, 670, 300), size=HD)
    assert outlines(screen) == [box]


@pytest.mark.parametrize("scale", ["1a9850 ffffbf d73027", "00008f 00ffff ffff00 ff0000 800000"])
@pytest.mark.parametrize("bar", [4, 16])
def test_data_shares_a_table_with_its_color_bar(scale, bar):
    placed = (heat_map(scale, size=(500, 400), bar=bar), 10, 100), (photograph(3), 690, 150)
    screen, (data, photo) = composed(255, *placed, size=HD)
    assert outlines(screen) == [photo]
    assert spread(screen[data.slices], livecvd.recolor(screen, "deutan")[data.slices]) == 0


def test_data_that_is_blended_off_its_scale_shares_a_table_with_its_color_bar():
    """A shaded mesh mixes its corners' colors, and most of the mixtures are not on the bar."""
    image = heat_map("00008f 0000ff 00ffff ffff00 ff0000 800000")
    corners = np.random.default_rng(0).choice(image[20:-20, -45], (20, 30))
    image[20:-20, 20:620] = PIL.Image.fromarray(corners).resize((600, 400), PIL.Image.BILINEAR)
    assert outlines(image) == []


@pytest.mark.parametrize("format", ["png", "jpeg"])
def test_lines_over_a_photograph_share_a_table_with_their_legend(format):
    image, file = PIL.Image.fromarray(composed(255, (photograph(1), 50, 50), size=HD)[0]), BytesIO()
    pen = ImageDraw.Draw(image)
    for n, color in enumerate(PALETTE):
        pen.line([(80, 100 + 60 * n), (300, 140 + 50 * n), (580, 90 + 70 * n)], color, 5)
        pen.rectangle((700, 100 + 30 * n, 714, 114 + 30 * n), color)
    image.save(file, format, quality=80)
    assert outlines(np.asarray(PIL.Image.open(file))) == []


@pytest.mark.parametrize("seed", range(4))
def test_flat_cells_are_no_picture(seed):
    rng, image = np.random.default_rng(seed), PIL.Image.new("RGB", HD, "white")
    pen = ImageDraw.Draw(image)
    for left, top in product(range(40, 600, 70), range(100, 560, 58)):
        fill = tuple(rng.integers(30, 230, 3).tolist())
        pen.rectangle((left, top, left + 70, top + 58), fill, "white", 2)
        pen.text((left + 10, top + 20), f"{rng.random():.3f}", "black", font_size=16)
    screen, _ = composed(np.asarray(image), (chart(PALETTE, (255,) * 3)[0], 640, 150), size=HD)
    assert outlines(screen) == []


def test_a_color_bar_is_no_picture():
    screen = np.full((480, 640, 3), 255, np.uint8)
    screen[13:424, 33:509] = screen[13:424, 534:558] = screen[14:423:81, 558:563] = 0
    screen[14:423, 535:557] = np.linspace((253, 231, 37), (68, 1, 84), 409)[:, None]
    screen[14:423, 34:508], screen[320:423, 34:190] = screen[[422, 14], 540]
    assert outlines(screen) == []


def test_a_sky_of_a_charts_color_is_not_its_data():
    sky = np.random.default_rng(0).normal(PALETTE[0], 4, (300, 500, 3)).astype(np.uint8)
    drawing = chart(PALETTE, (255,) * 3, (600, 400))[0]
    screen, (_, box) = composed(255, (drawing, 0, 100), (sky, 700, 150), size=HD)
    assert outlines(screen) == [box]


@pytest.mark.parametrize("options", [{"areas": False}, {"method": "rasche"}, {"gray": "rasche"}])
def test_one_table_on_request_and_for_the_papers_methods(options):
    assert outlines(page()[0], **options) == []


def test_the_library_passes_the_choice_on(tmp_path):
    screen = page()[0]
    PIL.Image.fromarray(screen).save(tmp_path / "in.png")
    split, whole = (
        Engine(Options(areas=areas)).process(PackedFrame(screen), 0).pixels
        for areas in (True, False)
    )
    assert not np.array_equal(split, whole)
    for areas, expected in ((True, split), (False, whole)):
        livecvd.convert(
            tmp_path / "in.png", out := tmp_path / f"{areas}.png", "deutan", areas=areas
        )
        assert np.array_equal(read_picture(out), expected)
        assert np.array_equal(livecvd.recolor(screen, "deutan", areas=areas), expected)
        assert np.array_equal(livecvd.Filter("deutan", areas=areas)(screen, 0), expected)


def test_every_format_has_the_same_areas():
    screen, _, photo, _ = page()
    video = av.VideoFrame.from_ndarray(screen).reformat(format="yuv420p", dst_colorspace="ITU709")
    planes = [np.frombuffer(p, np.uint8).reshape(p.height, -1)[:, : p.width] for p in video.planes]
    deep = [4 * plane.astype(np.uint16) for plane in planes]
    for frame in (
        PackedFrame(np.dstack([screen[..., ::-1], screen[..., 0]]), "bgra"),
        Yuv420Frame(*planes, "bt709", False),
        DeepFrame(*deep, "bt709", False, Table(grid(17).srgb)),
    ):
        assert outlines(frame) == [photo]


def test_the_back_ends_give_the_same_bytes():
    results = (livecvd.recolor(page()[0], "deutan", backend=name) for name in ("auto", "numpy"))
    assert np.array_equal(*results)


def test_a_hundred_thumbnails_get_a_bounded_number_of_tables():
    placed = [(photograph(n, 170, 96), 20 + n % 10 * 190, 8 + n // 10 * 107) for n in range(100)]
    tables = Engine(Options()).tables(PackedFrame(composed(255, *placed)[0]), 0)
    assert len({id(table) for _, table in tables.areas}) <= MOST_TABLES


@settings(max_examples=30)
@given(st.integers(1, 260), st.integers(1, 260), st.integers(0, 99))
def test_any_blocks_of_any_size_give_areas_inside_the_frame(width, height, seed):
    rng, engine = np.random.default_rng(seed), Engine(Options())
    picture = photograph(seed, *rng.integers(1, 200, 2).tolist())
    left, top = rng.integers(-20, 120, 2).tolist()
    for n in range(3):
        screen, _ = composed(255, (picture, left, top - 30 * n), size=(width, height))
        for box, _ in engine.tables(PackedFrame(screen), n / 30).areas:
            assert box.size and box & Box(0, 0, width, height) == box


def test_a_single_chart_is_whole():
    assert outlines(chart(colors("e41a1c 4daf4a 377eb8"), (255,) * 3)[0]) == []


def test_a_blank_card_before_a_camera_is_part_of_the_picture():
    card = np.full((260, 260, 3), (215, 195, 175), np.uint8)
    assert outlines(composed(photograph(6, *HD), (card, 400, 200), size=HD)[0]) == []


def test_a_real_photograph_is_never_split(corpus):
    assert not any(map(outlines, pictures(corpus / "photos")))


def test_real_data_shares_a_table_with_its_color_bar(corpus):
    listed = json.loads((corpus / "mixed/boxes.json").read_text())
    names = [name for name, boxes in listed.items() if "data" in boxes]
    assert names
    for name in names:
        image = read_picture(corpus / "mixed" / name)
        assert spread(image, livecvd.recolor(image, "deutan")) <= 2, name
