from fractions import Fraction

import av
import numpy as np
import PIL.Image
import pytest

import livecvd
from livecvd.assist.plates import confused_pair, number_plate
from livecvd.files.cube import default_palette, write_cube
from livecvd.files.writing.encoding import choose_encoding
from livecvd.files.writing.quality import Quality
from livecvd.files.writing.video_writer import VideoWriter
from livecvd.frames.formats import PackedFrame
from livecvd.methods import METHODS
from livecvd.options import Options
from livecvd.showcase.demo_scene import DemoScene
from tests.support import difference

NOISE = np.random.default_rng(0).integers(0, 256, (96, 96, 3), np.uint8)
PLATE = number_plate("5", confused_pair((190, 160, 90), "deutan", 0.7), size=96).image


def lut3d(cube, image):
    """FFmpeg's filter, with its defaults."""
    graph = av.filter.Graph()
    height, width = image.shape[:2]
    source = graph.add_buffer(width=width, height=height, format="rgb24", time_base=Fraction(1, 30))
    graph.link_nodes(
        source, graph.add("lut3d", file=str(cube)), graph.add("buffersink")
    ).configure()
    graph.push(av.VideoFrame.from_ndarray(np.ascontiguousarray(image), "rgb24"))
    return graph.pull().to_ndarray(format="rgb24")


@pytest.fixture
def cube(tmp_path):
    """Write a file fitted to nothing, a picture, or a list of them as a lossless video."""

    def write(subject, rate=25, **options):
        source = None
        if isinstance(subject, list):
            source = tmp_path / "in.mkv"
            with VideoWriter(source, choose_encoding(source, Quality("ffv1")), rate=rate) as writer:
                for index, image in enumerate(subject):
                    writer.write(PackedFrame(image), index / rate)
        elif subject is not None:
            PIL.Image.fromarray(subject).save(source := tmp_path / "in.png")
        write_cube(tmp_path / "out.cube", Options(**options), source, overwrite=True)
        return tmp_path / "out.cube"

    return write


@pytest.mark.parametrize("method", METHODS)
def test_ffmpeg_matches_our_output(cube, method):
    picture = DemoScene("deutan")(0)[::3, ::3]
    ours = livecvd.recolor(picture, "deutan", method=method, strength=0.9)
    assert difference(lut3d(cube(picture, method=method, strength=0.9), picture), ours).mean() < 1


@pytest.mark.parametrize("deficiency", ["protan", "deutan", "tritan"])
def test_ffmpeg_matches_the_exact_simulation(cube, deficiency):
    path = cube(None, deficiency=deficiency, method="none", simulate=True)
    assert difference(lut3d(path, NOISE), livecvd.simulate(NOISE, deficiency)).mean() < 1


def test_layout(cube):
    title, size, *rows = cube(None, method="none").read_text().splitlines()
    assert title.startswith('TITLE "') and size == "LUT_3D_SIZE 33" and len(rows) == 33**3
    assert (rows[1], rows[33]) == ("0.031250 0.000000 0.000000", "0.000000 0.031250 0.000000")


def test_the_default_palette_is_broad_and_its_fit_helps_elsewhere(cube):
    assert len(np.unique(default_palette().reshape(-1, 3) // 64, axis=0)) == 4**3
    pair = np.array([[(214, 39, 40), (70, 130, 20)]], np.uint8)
    before, after = (
        difference(*livecvd.simulate(colors, "deutan")[0])
        for colors in (pair, lut3d(cube(None), pair))
    )
    assert after > before + 5


@pytest.mark.parametrize("method", ["auto", "fujita"])
def test_a_video_of_one_picture_fits_as_that_picture(cube, method):
    assert cube([PLATE] * 5, method=method).read_text() == cube(PLATE, method=method).read_text()


@pytest.mark.parametrize("rate", [25, 0.25], ids=["decoding", "seeking"])
@pytest.mark.parametrize("start", [10, 110])
def test_a_scene_anywhere_in_a_video_counts(cube, start, rate):
    frames = [np.full_like(PLATE, 128)] * 140
    frames[start : start + 20] = [PLATE] * 20
    result = lut3d(cube(frames, rate, method="fujita"), PLATE)
    # Fujita's coefficient is a ratio of sums, to which gray frames add nothing.
    alone = livecvd.recolor(PLATE, "deutan", method="fujita")
    assert difference(result, alone).mean() < 0.2 * difference(PLATE, alone).mean()


def test_small_marks_count_on_slides_whose_pages_differ(cube):
    pair = np.array([[(214, 39, 40), (110, 125, 20)]], np.uint8)
    slides = [np.full((270, 480, 3), page, np.uint8) for page in range(225, 255, 5)]
    for slide in slides:
        slide[50:56, 50:56], slide[200:206, 400:406] = pair[0]
    pooled, alone = (
        difference(*livecvd.simulate(lut3d(cube(subject), pair), "deutan")[0])
        for subject in (slides, slides[0])
    )
    assert pooled > 0.8 * alone > difference(*livecvd.simulate(pair, "deutan")[0])


def test_pixels_of_different_frames_are_not_neighbors(cube):
    frames = [np.full_like(PLATE, color) for color in [(200, 40, 40), (60, 130, 30)] * 7]
    assert difference(lut3d(cube(frames, method="fujita"), NOISE), NOISE).mean() < 1
