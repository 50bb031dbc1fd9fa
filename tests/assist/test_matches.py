import io
from functools import cache

import numpy as np
import pytest
from PIL import Image, ImageDraw

import livecvd
from livecvd.assist.matches import DEFAULT_WIDTH, WIDTHS, Matches, after_click
from livecvd.color.spaces import linear_rgb_to_srgb, srgb_to_linear_rgb
from livecvd.engine.filter import Engine
from livecvd.files.reading.picture import read_picture
from livecvd.frames.captions import font
from livecvd.frames.formats import PackedFrame
from livecvd.frames.table import Table, grid
from livecvd.options import Options
from tests.pages import colors
from tests.scenes import noisy
from tests.support import difference, lab

# Matplotlib's palette, but for its gray, which is a blend of any two neutral pages.
CODES = "1f77b4 ff7f0e 2ca02c d62728 9467bd 8c564b e377c2 bcbd22 17becf"
INKS = np.array(colors(CODES))
PAGES = [(255, 255, 255), (234, 234, 242), (253, 246, 227), (0, 0, 0), (30, 30, 30), (13, 17, 23)]
BAND = 40


def chart(page, in_light=False):
    """Each ink has a band with a swatch and a sloping line one pixel wide; and the lines' cover."""
    y, x = np.mgrid[: BAND * len(INKS), :200]
    cover = (1 - np.abs(y % BAND - 10 - x / 11)).clip(0, 1) * (x > 30)
    share = np.maximum(cover, (np.abs(y % BAND - 20) < 6) & (np.abs(x - 14) < 6))[..., None]
    ink, paper = INKS[y // BAND] / 255, np.array(page) / 255
    if in_light:
        light = share * srgb_to_linear_rgb(ink) + (1 - share) * srgb_to_linear_rgb(paper)
        return (255 * linear_rgb_to_srgb(light)).round().astype(np.uint8), cover
    return (255 * (share * ink + (1 - share) * paper)).round().astype(np.uint8), cover


def shown(image, matches, method="none"):
    engine = Engine(Options(method=method))
    engine.highlight = matches
    return engine.process(PackedFrame(image), 0).pixels


def chroma(pixels):
    return np.hypot(*lab(pixels)[1:])


@pytest.mark.parametrize(("page", "in_light"), list(zip(PAGES, [False, True] * 3, strict=True)))
def test_a_thin_line_and_the_page_stay_while_other_lines_fade(page, in_light):
    image, cover = chart(page, in_light)
    band = np.indices(cover.shape)[0] // BAND
    for index, ink in enumerate(INKS):
        matches = Matches.at(PackedFrame(image), 14, index * BAND + 20)
        assert matches.rgb == tuple(ink)
        result = shown(image, matches)
        line = cover >= 0.5  # every column of a line has such a pixel
        own, others = line & (band == index), line & (band != index)
        assert difference(result[own], image[own]).max() < 3  # barely visible
        before, after = (difference(each[others], each[:1, 0]) for each in (image, result))
        assert (after / before).mean() < 0.25
        assert tuple(result[0, 0]) == page


def lettered(page, ink, subpixels=False):
    """The chart with a column of text beside it, and that column."""
    fine = Image.new("L", (600, BAND * len(INKS) * 3))
    for row in range(len(INKS)):
        ImageDraw.Draw(fine).text((20, row * BAND * 3), "Million units, 1971", 255, font(42))
    cover = np.asarray(fine).reshape(-1, 3, 600).mean(axis=1) / 255
    cover = sum(np.roll(cover, shift, axis=1) for shift in (-1, 0, 1)).reshape(-1, 200, 3) / 3
    cover = cover if subpixels else cover[..., 1:2]
    text = (cover * ink + (1 - cover) * page).round().astype(np.uint8)
    return np.hstack([chart(page)[0], text]), np.s_[:, 200:]


@pytest.mark.parametrize(
    ("page", "ink"),
    [
        ((255, 255, 255), (0, 0, 0)),
        ((255, 255, 255), (176, 176, 176)),  # Matplotlib's grid
        ((229, 236, 246), (42, 63, 95)),  # Plotly
        ((253, 246, 227), (88, 110, 117)),  # Solarized
        ((24, 27, 31), (204, 204, 220)),  # Grafana
    ],
)
def test_text_stays_as_it_is(page, ink):
    image, text = lettered(page, ink)
    result = shown(image, Matches.at(PackedFrame(image), 14, 2 * BAND + 20))
    assert difference(result[text], image[text]).max() < 2


def test_text_in_subpixels_keeps_its_weight():
    image, text = lettered(PAGES[0], (0, 0, 0), subpixels=True)
    result = shown(image, Matches.at(PackedFrame(image), 14, 2 * BAND + 20))
    before, after = ((100 - lab(each[text])[0]).sum() for each in (image, result))
    assert after > 0.85 * before
    assert lab(result)[0][20, 14] > 85  # the blue swatch has faded


def areas(page, opacity, swatch_opacity):
    """Three overlapping fills and their swatches, and where each fill is."""
    y, x = np.mgrid[:200, :300]
    tops = 60 + 0.4 * x, 150 - 0.4 * x, 110 + 60 * np.cos(x / 38)
    covers = [(y > top) & (y < 190) & (x > 10) & (x < 240) for top in tops]
    image = np.full((200, 300, 3), page, float)
    for index, (ink, cover) in enumerate(zip(INKS, covers, strict=False)):
        swatch = (np.abs(x - 270) < 12) & (
            np.abs(y - 20 - 30 * index) < (6 if swatch_opacity < 1 else 2)
        )
        image += (opacity * cover + swatch_opacity * swatch)[..., None] * (ink - image)
    return image.round().astype(np.uint8), covers


@pytest.mark.parametrize(("opacity", "swatch_opacity"), [(0.15, 1), (0.4, 1), (0.5, 0.5)])
@pytest.mark.parametrize("page", [PAGES[0], PAGES[4]])
def test_a_translucent_fill_is_found_whole_also_under_others(page, opacity, swatch_opacity):
    image, covers = areas(page, opacity, swatch_opacity)
    for index, cover in enumerate(covers):
        result = shown(image, Matches.at(PackedFrame(image), 270, 20 + 30 * index))
        alone = (opacity * INKS[index] + (1 - opacity) * np.array(page)).round().astype(np.uint8)
        assert (difference(result[cover], alone[None]) < 4).mean() > 0.98
        assert chroma(result[:, :250][~cover[:, :250]]).max() < 3


@pytest.mark.parametrize(("page", "opacity"), [(PAGES[0], 0.2), (PAGES[0], 0.6), (PAGES[3], 0.4)])
def test_an_outlined_swatch_finds_its_fill_under_others(page, opacity):
    """Matplotlib draws the outline in the fill's own translucent ink, so it comes out stronger."""
    image, covers = areas(page, opacity, opacity)
    for index, ink in enumerate(INKS[:3]):
        rim = image[15 + 30 * index, 259:282]
        rim[:] = (rim + opacity * (ink - rim)).round()
    for index, cover in enumerate(covers):
        result = shown(image, Matches.at(PackedFrame(image), 270, 20 + 30 * index))
        assert (difference(result[cover], image[20 + 30 * index, 270, None]) < 4).mean() > 0.98
        assert chroma(result[:, :250][~cover[:, :250]]).max() < 3


def test_a_swatch_finds_its_fill_though_the_plot_shows_through_the_legend():
    image, covers = areas(PAGES[0], 0.4, 0)
    ground = 0.8 * 255 + 0.2 * (0.4 * INKS[1] + 0.6 * 255)  # as Matplotlib's, over the orange fill
    image[4:40, 250:295] = ground.round()
    image[17:27, 264:280] = (0.4 * INKS[2] + 0.6 * ground).round()
    result = shown(image, Matches.at(PackedFrame(image), 272, 22))
    alone = (0.4 * INKS[2] + 0.6 * 255).round().astype(np.uint8)
    assert (difference(result[covers[2]], alone[None]) < 4).mean() > 0.98


def test_no_cell_of_a_heat_map_passes_for_an_overlap():
    codes = "d73027 f46d43 fdae61 fee08b ffffbf d9ef8b a6d96a 66bd63 1a9850"  # ColorBrewer's RdYlGn
    steps = np.array(colors(codes), np.uint8)
    cells = np.random.default_rng(0).integers(len(steps), size=(10, 10))
    cells[0, : len(steps)] = range(len(steps))
    image = np.full((300, 300, 3), 255, np.uint8)
    image[50:250, 50:250] = steps[cells].repeat(20, axis=0).repeat(20, axis=1)
    for step in range(len(steps)):
        result = shown(image, Matches.at(PackedFrame(image), 60 + 20 * step, 60))
        assert set(cells[chroma(result)[60:250:20, 60:250:20] > 5].tolist()) == {step}


def test_a_line_in_a_jpeg_is_found_along_its_length():
    image, cover = chart(PAGES[0])
    Image.fromarray(image).save(data := io.BytesIO(), "JPEG", quality=85, subsampling=0)
    image = np.array(Image.open(data))
    result = shown(image, Matches.at(PackedFrame(image), 14, 3 * BAND + 20))
    stays = ((difference(result, image) < 5) & (cover > 0.3))[:, 32:].reshape(len(INKS), BAND, -1)
    along = stays.any(axis=1).mean(axis=1)
    assert along[3] > 0.9
    assert np.median(along) < 0.2


def test_a_click_finds_a_line_that_it_just_missed_and_a_second_one_undoes_that():
    frame = PackedFrame(chart(PAGES[0])[0])
    beside_the_green_line, swatch, bare = (110, 2 * BAND + 24), (14, 20), (150, 5)
    green = after_click(None, frame, *beside_the_green_line)
    assert np.abs(green.rgb - INKS[2]).max() < 16  # the line is nowhere a whole pixel wide
    assert after_click(green, frame, *swatch).rgb == tuple(INKS[0])
    assert after_click(green, frame, 14, 2 * BAND + 20) is None
    assert after_click(green, frame, *bare) is after_click(None, frame, *bare) is None


def test_a_darker_shade_is_no_match_on_a_white_page():
    image = np.full((80, 80, 3), 255, np.uint8)
    image[10:20, 10:20], image[50:60, 10:20] = (255, 127, 14), (140, 70, 8)
    assert chroma(shown(image, Matches.at(PackedFrame(image), 15, 15)))[55, 15] < 2


def test_a_match_keeps_its_recoloring_and_is_chosen_by_its_original_color():
    image, _ = chart(PAGES[0])
    swatch = 3 * BAND + 20, 14
    result = shown(image, Matches.at(PackedFrame(image), *swatch[::-1]), "fujita")
    recolored = livecvd.recolor(image, "deutan", method="fujita")
    assert difference(recolored, image)[swatch] > 10
    assert difference(result, recolored)[swatch] < 1


@pytest.mark.parametrize(
    ("method", "deficiency"), [("none", "deutan"), ("auto", "deutan"), ("auto", "protan")]
)
def test_the_viewer_sees_a_match_stand_out_from_the_faded_colors(method, deficiency):
    image, _ = chart(PAGES[0])
    for index in range(len(INKS)):
        engine = Engine(Options(deficiency, method))
        engine.highlight = Matches.at(PackedFrame(image), 14, index * BAND + 20)
        seen = livecvd.simulate(engine.process(PackedFrame(image), 0).pixels, deficiency)
        swatches = seen[20::BAND, 14]
        assert np.sort(difference(swatches, swatches[index, None]))[1] > 12


def test_a_photograph_follows_a_match_that_darkens_and_does_not_blink():
    gray = noisy(np.full((40, 40, 3), 128), np.random.default_rng(0))
    matches = Matches.at(PackedFrame(gray), 20, 20)
    gains = [1, *[0.76, 0.8] * 5, 0.5, *[0.76, 0.8] * 5]  # L* 54, about 42, 27, about 42
    whites = [matches(Table(gain * grid(33).srgb)).srgb[0, -1] for gain in gains]
    assert whites == pytest.approx([0.25] * 11 + [0.58] * 11)


@pytest.mark.parametrize("rgb", [(255, 255, 255), (0, 0, 0), (128, 128, 128), (255, 240, 170)])
def test_neutral_and_pale_colors_can_be_picked(rgb):
    image = np.array([[rgb, (200, 30, 30)]], np.uint8)
    result = shown(image, Matches.at(PackedFrame(np.full((9, 9, 3), rgb, np.uint8)), 4, 4))
    assert difference(result, image)[0, 0] < 3
    assert chroma(result)[0, 1] < 2


WIRES = {
    "brown": (115, 66, 40),
    "red": (200, 35, 40),
    "orange": (235, 120, 30),
    "yellow": (230, 200, 50),
    "green": (35, 125, 70),
    "navy": (25, 40, 105),
    "purple": (110, 55, 140),
    "black": (32, 30, 30),
}


@cache
def ribbon():
    """Round, glossy wires side by side on a desk, under a shadow that takes 75% of the light.

    Also gives each pixel's wire, or -1 for the desk and the wires' edges.
    """
    y, x = np.mgrid[:160, :240]
    index, across = np.divmod((y - 30 - 10 * np.sin(x / 40)) / 12, 1)
    on_wire = (index >= 0) & (index < len(WIRES))
    index = np.where(on_wire, index, -1).astype(int)
    body = srgb_to_linear_rgb(np.array([*WIRES.values(), (190, 185, 175)]) / 255)[index]
    roundness = np.where(on_wire, 0.35 + 0.65 * np.sin(np.pi * across), 1)
    gloss = 0.12 * on_wire * np.exp(-(((across - 0.35) / 0.1) ** 2) - ((x - 60) / 40) ** 2)
    light = np.interp(x, (120, 170), (1, 0.25))
    linear_rgb = (body * roundness[..., None] + gloss[..., None]) * light[..., None]
    image = noisy(255 * linear_rgb_to_srgb(linear_rgb), np.random.default_rng(0))
    return image, np.where(np.abs(across - 0.5) < 0.4, index, -1)


def kept(image, matches):
    """Where a filter that paints everything green still shows, more than half, after dimming."""
    green = Table(np.float32([0, 1, 0])[:, None].repeat(2**3, axis=1))
    pixels = shown(image, lambda _: matches(green)).astype(int)
    return pixels[..., 1] - pixels[..., 0] > 128


@pytest.mark.parametrize("x", [60, 200], ids=["gloss", "shadow"])
@pytest.mark.parametrize("name", WIRES)
def test_a_wire_stays_through_highlight_and_shadow_while_its_neighbors_dim(name, x):
    image, wire = ribbon()
    own = wire == list(WIRES).index(name)
    y = int(np.median(np.flatnonzero(own[:, x])))
    stays = kept(image, Matches.at(PackedFrame(image), x, y))
    along = (stays & own).sum(axis=0) / own.sum(axis=0)
    assert (along >= 0.5).mean() > 0.95
    for other, name_of_other in enumerate(WIRES):
        # A color in deep shadow, brown above all, has the code values of black in the light.
        most = 0.4 if {name, name_of_other} == {"brown", "black"} else 0.15
        assert name_of_other == name or stays[wire == other].mean() < most, name_of_other
    assert stays[:15].mean() < 0.01  # the desk


@pytest.mark.parametrize("picture", [lambda: ribbon()[0], lambda: chart(PAGES[0])[0]])
def test_each_step_of_width_keeps_more_colors(picture):
    matches = Matches.at(PackedFrame(picture()), 14, 60)
    colors = np.random.default_rng(0).integers(256, size=(100, 200, 3), dtype=np.uint8)
    colors = colors[np.ptp(colors, axis=2) > 80][None]  # grays stay at any width
    counts = [kept(colors, matches.with_width(width)).sum() for width in WIDTHS]
    assert (np.diff(counts) > 0).all()
    assert counts[-1] > 3 * counts[0]
    assert matches.width == DEFAULT_WIDTH
    assert [matches.with_width(width).width for width in (-3, 2, 99)] == [1, 2, 9]


def test_the_steps_of_a_sequential_legend_are_told_apart():
    blues = np.array([(198, 219, 239), (107, 174, 214), (33, 113, 181), (8, 48, 107)], np.uint8)
    image = np.full((100, 200, 3), 255, np.uint8)
    image[40:60, 20:100] = blues.repeat(20, axis=0)
    assert kept(image, Matches.at(PackedFrame(image), 70, 50))[50, [70, 90]].tolist() == [1, 0]


def test_a_pale_cell_in_a_busy_sheet_fades_the_other_color_and_no_gray():
    cells = np.array([(198, 239, 206), (255, 199, 206), (150, 150, 150), (222, 222, 222)], np.uint8)
    image = np.tile(cells.repeat(10, axis=0), (400, 10, 1))
    stays = kept(image, Matches.at(PackedFrame(image), 205, 200))
    assert stays[0, 5:40:10].tolist() == [True, False, True, True]


def test_dark_neighbors_are_lifted_away_from_a_dark_match():
    image, wire = ribbon()
    navy, black = (wire == list(WIRES).index(name) for name in ("navy", "black"))
    result = shown(image, Matches.at(PackedFrame(image), 20, np.flatnonzero(navy[:, 20])[4]))
    assert np.median(lab(result)[0][black]) - np.median(lab(result)[0][navy]) > 20


@pytest.mark.parametrize("shape", [(1, 1), (2, 900), (1500, 1500)])
def test_any_place_in_any_frame_can_be_picked(shape):
    image = noisy(np.full((1, shape[1], 3), (200, 35, 40)), np.random.default_rng(0))
    frame = PackedFrame(image.repeat(shape[0], axis=0))
    for x, y in ((0, 0), (shape[1] + 5, -5)):
        assert kept(image, Matches.at(frame, x, y)).mean() > 0.9


def test_the_leads_in_a_photograph(corpus):
    """The places are model-labelled."""
    path = corpus / "screens" / "wiring-photo-red-black-leads.png"
    image = np.array(Image.open(path).convert("RGB"))
    red = [(340, 243), (400, 227), (470, 254), (425, 74), (466, 160), (490, 245)]
    black = [(383, 140), (345, 193), (285, 203)]
    yellow = kept(image, Matches.at(PackedFrame(image), 580, 344))
    core = (image[310:360, 550:] > (240, 210, 0)).all(axis=2) & (image[310:360, 550:, 2] < 110)
    assert yellow[310:360, 550:][core].mean() > 0.95
    for wire, other in ((red, black), (black, red)):
        for place in wire:
            stays = kept(image, Matches.at(PackedFrame(image), *place))
            assert [(x, y) for x, y in wire + other if stays[y, x]] == wire, place
            assert stays[:140, :300].mean() < 0.01  # the wooden table


def test_the_cups_in_footage(corpus):
    image = read_picture(corpus / "scenes" / "red-cups.mp4", 0)
    red, green, blue = np.moveaxis(image.astype(int), -1, 0)
    cups = (red > 3 * green) & (blue > green) & (red > 100)
    y, x = np.argwhere(cups)[cups.sum() // 2]
    stays = kept(image, Matches.at(PackedFrame(image), x, y))
    assert stays[cups].mean() > 0.97
    assert stays[:200, 500:850].mean() < 0.01  # the orange sweater
