from pathlib import Path

import av
import numpy as np
import PIL.Image
import pytest

import livecvd
from livecvd.showcase.demo import default_output
from livecvd.showcase.demo_scene import HEIGHT, WIDTH, DemoScene
from tests.desktop import without_display
from tests.support import assert_refused, difference, run_cli


def panels(sheet):
    """Each is at the bottom right of its quarter, but for a gap of 10 pixels."""
    bottoms, rights = (len(sheet) // 2 - 10, len(sheet) - 10), (10 + WIDTH, 20 + 2 * WIDTH)
    return [sheet[y - HEIGHT : y, x - WIDTH : x] for y in bottoms for x in rights]


@pytest.mark.parametrize("rate", [2, pytest.param(30, marks=pytest.mark.slow)])
def test_the_default_video_needs_nothing_and_spares_an_earlier_file(
    cli, tmp_path, monkeypatch, rate
):
    (tmp_path / "livecvd-demo.mp4").write_text("mine")
    if rate == 30:  # as it ships
        result = run_cli("demo", cwd=tmp_path, env=without_display())
    else:
        monkeypatch.setattr("livecvd.showcase.demo.RATE", rate)
        result = cli("demo")
    assert result.returncode == 0, result.stderr
    assert "livecvd-demo-2.mp4" in result.stderr
    assert (tmp_path / "livecvd-demo.mp4").read_text() == "mine"
    with av.open(tmp_path / "livecvd-demo-2.mp4") as video:
        times = []
        for last in video.decode(video=0):
            times.append(last.time)
    assert times == pytest.approx(np.arange(6 * rate) / rate)
    original, *_ = panels(last.to_ndarray(format="rgb24"))
    assert difference(original, DemoScene("deutan")(times[-1])).mean() < 4  # lossy, in 4:2:0


def test_default_name(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert default_output(overwrite=False) == Path("livecvd-demo.mp4")
    Path("livecvd-demo.mp4").touch()
    assert default_output(overwrite=True) == Path("livecvd-demo.mp4")


@pytest.mark.parametrize("deficiency", ["protan", "deutan", "tritan"])
def test_the_panels_are_what_their_labels_say(cli, tmp_path, own_settings, deficiency):
    own_settings.write_text(f'deficiency = "{deficiency}"\nsimulate = true\n')
    result = cli("demo", tmp_path / "still.png")
    assert result.returncode == 0
    assert f"{deficiency} viewer, method auto; from the settings" in result.stderr
    original, seen, recolored, both = panels(np.asarray(PIL.Image.open(tmp_path / "still.png")))
    assert np.array_equal(original, DemoScene(deficiency)(0))
    assert np.array_equal(recolored, livecvd.recolor(original, deficiency))
    # A table's mean error is about 0.3.
    assert difference(seen, livecvd.simulate(original, deficiency)).mean() < 0.5
    assert difference(both, livecvd.simulate(recolored, deficiency)).mean() < 0.5
    north, south = (50, 569), (78, 569)
    assert difference(seen[north], seen[south]) < 2.3
    assert difference(both[north], both[south]) > 10


def test_refusals(cli, tmp_path):
    (tmp_path / "mine.mp4").write_text("mine")
    assert_refused(cli("demo", "mine.mp4"), "mine.mp4", "--overwrite")
    assert_refused(cli("demo", "out.txt"), ".mp4", ".png")
    assert_refused(cli("demo", "nowhere/out.mp4"), "nowhere")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine"]
