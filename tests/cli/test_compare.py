import json

import numpy as np
import PIL.Image
import pytest

import livecvd
from livecvd.assist import plates
from livecvd.files.writing.encoding import choose_encoding
from livecvd.files.writing.video_writer import VideoWriter
from livecvd.frames.formats import PackedFrame
from livecvd.methods import METHODS
from tests.scenes import GARDEN, flat, landscape
from tests.screens import composed, photograph
from tests.support import assert_refused


@pytest.fixture
def picture(tmp_path):
    image = landscape(GARDEN, 60, 80)
    PIL.Image.fromarray(image).save(tmp_path / "in.png")
    return image


def test_the_table_has_a_row_for_every_method(cli, tmp_path, picture):
    lines = cli("compare", "in.png").stdout.split("\n\n")[1].splitlines()
    assert lines[0].split()[:3] == ["method", "confusion", "detail"]
    assert {line.split()[0] for line in lines[2:]} == set(METHODS)
    assert lines[2].split() == ["none", "100%", "0.0%", "0.0%", "0.0", "1.00", "1.00", "0.0%"]


def test_json_holds_the_metrics_of_the_methods_that_cover_the_viewer(cli, tmp_path, picture):
    result = cli("compare", "in.png", "-d", "tritan", "--json")
    scores = json.loads(result.stdout)["methods"]
    assert set(scores) == {"none", "auto", "color2gray-plus", "rasche", "daltonize"}
    recolored = livecvd.recolor(picture, "tritan", method="rasche")
    assert scores["rasche"] == pytest.approx(livecvd.metrics.evaluate(picture, recolored, "tritan"))
    helped = json.loads(result.stdout)["help"]["rasche"]
    before, after = (livecvd.metrics.confusion(picture, x, "tritan") for x in (picture, recolored))
    assert (helped["confusion"], helped["confusion_left"]) == pytest.approx((after, after / before))
    damage = livecvd.metrics.damage(picture, recolored, "tritan")
    assert (helped["detail_lost"], helped["edges_faded"]) == damage


def test_a_plate_is_measured_on_request(cli, tmp_path):
    plate = plates.number_plate("74", plates.confused_pair((190, 160, 90), "deutan", share=0.75))
    PIL.Image.fromarray(plate.image).save(tmp_path / "plate.png")
    PIL.Image.new("RGB", (40, 40), "white").save(tmp_path / "blank.png")
    helped = json.loads(cli("compare", "plate.png", "-m", "auto", "--plate", "--json").stdout)
    assert helped["help"]["none"]["plate"] < 0.1 < 0.3 < helped["help"]["auto"]["plate"]
    assert_refused(cli("compare", "blank.png", "--plate"), "--plate")
    assert " - " in cli("compare", "blank.png", "-m", "auto").stdout


def test_the_sheet_shows_each_result_and_how_it_is_seen(cli, tmp_path, picture):
    assert cli("compare", "in.png", "-m", "bao", "-o", "s.png").returncode == 0
    shown = np.asarray(PIL.Image.open(tmp_path / "s.png")).reshape(-1, 3)
    shown = set(map(bytes, shown))
    for image in (picture, livecvd.recolor(picture, "deutan", method="bao")):
        for panel in (image, livecvd.simulate(image, "deutan", model="fujita")):
            assert set(map(bytes, panel.reshape(-1, 3))) <= shown


def test_the_areas_are_listed_and_outlined(cli, tmp_path):
    screen, (box,) = composed(255, (photograph(0, 300, 220), 320, 40), size=(640, 360))
    PIL.Image.fromarray(screen).save(tmp_path / "in.png")
    auto = "compare", "in.png", "-m", "auto"
    assert json.loads(cli(*auto, "--json", "-o", "plain.png").stdout)["areas"] == [list(box)]
    cli(*auto, "-o", "lined.png", "--outlines")
    plain, lined = (np.asarray(PIL.Image.open(tmp_path / f"{n}.png")) for n in ("plain", "lined"))
    rows = np.flatnonzero((plain != lined).any(axis=(1, 2)))
    assert rows[-1] + 1 - rows[0] == box.height
    assert_refused(cli(*auto, "--outlines"), "-o SHEET.png")


def test_a_moment_of_a_video(cli, tmp_path):
    frames = [flat((128, 128, 128), 60, 80)] * 25 + [landscape(GARDEN, 60, 80)] * 10
    path = tmp_path / "in.mkv"
    with VideoWriter(path, choose_encoding(path), rate=25) as writer:
        for index, frame in enumerate(frames):
            writer.write(PackedFrame(frame), index / 25)

    def v_k(moment):
        result = cli("compare", "in.mkv", "-m", "auto", "--json", "--at", moment)
        return json.loads(result.stdout)["methods"]["auto"]["v_k"]

    assert v_k(0.2) == 1
    assert v_k(1.1) < 0.8


def test_refusals(cli, tmp_path, picture):
    def compare(*arguments):
        return cli("compare", *arguments)

    assert_refused(compare("gone.png"), "gone.png")
    assert_refused(compare("in.png", "-o", "in.png", "--overwrite"), "in.png")
    assert_refused(compare("in.png", "-o", "sheet.mp4"), "sheet.mp4")
    assert_refused(compare("in.png", "-d", "tritan", "-m", "fujita"), "tritan", "auto")
    assert [path.name for path in tmp_path.iterdir()] == ["in.png"]
