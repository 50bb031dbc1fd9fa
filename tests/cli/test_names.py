"""Which files `convert` reads for the names that were typed, and what it calls the outputs."""

import os
from functools import partial
from pathlib import Path
from unittest.mock import create_autospec

import PIL.Image
import pytest

from livecvd.files.batch import name_beside
from livecvd.options import Options
from tests.support import assert_refused


@pytest.fixture
def convert(cli):
    return partial(cli, "convert", "-m", "none")


def draw(*names):
    """Each picture is known by its width: 1, 2 and so on."""
    for width, name in enumerate(names, 1):
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        PIL.Image.new("RGB", (width, 1), "red").save(name)


def widths(folder="."):
    found = {}
    for path in Path(folder).glob("*.*"):
        with PIL.Image.open(path) as image:
            found[path.name] = image.width
    return found


def test_a_lone_input_gets_a_new_file_beside_it(convert):
    draw("in/chart.png", "in/chart-deutan.png")
    assert name_beside(Path("in/chart.png"), Options()) == Path("in/chart-deutan-2.png")
    assert convert("in/chart.png").stderr.endswith(f"wrote {Path('in/chart-deutan-2.png')}\n")
    assert widths("in") == {"chart.png": 1, "chart-deutan.png": 2, "chart-deutan-2.png": 1}
    for flags in (["--overwrite"], ["-d", "tritan"], ["--gray", "color2gray"]):
        assert convert("in/chart.png", *flags).returncode == 0
    endings = ("", "-deutan", "-deutan-2", "-tritan", "-gray")
    assert widths("in") == {f"chart{ending}.png": 1 for ending in endings}


def test_with_o_every_argument_is_an_input(convert):
    draw("a.png", "b.png")
    assert convert("a.png", "b.png", "-o", "both").returncode == 0
    assert convert("-o", "one", "a.png").returncode == 0
    assert convert("b.png", "--output", "c.jpg").returncode == 0
    assert (widths("both"), widths("one")) == ({"a.png": 1, "b.png": 2}, {"a.png": 1})
    assert_refused(convert("a.png", "b.png", "-o", "d.png"), "into a folder")
    assert_refused(convert("a.png", "b.png"), "to convert both files, add -o", "--overwrite")
    assert widths() == {"a.png": 1, "b.png": 2, "c.jpg": 2}


@pytest.mark.parametrize(
    ("arguments", "folder"),
    [(["-o", "out"], "out"), (["out"], "out"), (["-o", "in/new"], "in/new"), ([], "in-deutan")],
)
def test_a_folder_stands_for_its_pictures_and_the_rest_is_told(convert, arguments, folder):
    draw("in/a.png", "in/b.JPG", "in/.hidden.png", "in/deeper/c.png")
    Path("in/notes.txt").write_text("mine")
    result = convert("in/", *arguments)
    assert (result.returncode, widths(folder)) == (0, {"a.png": 1, "b.JPG": 2})
    assert f"deeper{os.sep}, notes.txt\n" in result.stderr


def test_the_folder_beside_is_a_new_one(convert, monkeypatch):
    draw("in/a.png", "in-deutan/a.png")
    monkeypatch.chdir("in")
    assert convert(".").returncode == 0
    assert (widths("../in-deutan"), widths("../in-deutan-2")) == ({"a.png": 2}, {"a.png": 1})


@pytest.mark.parametrize("step", [1, -1])
def test_a_file_that_keeps_its_format_keeps_its_name(convert, step):
    names = "twin.ppm", "twin.png", "twin-2.png", "twin-3.ppm"
    draw(*names)
    assert convert(*names[::step], "out/").returncode == 0
    assert widths("out") == {"twin-4.png": 1, "twin.png": 2, "twin-2.png": 3, "twin-3.png": 4}


def test_no_output_replaces_an_input(convert):
    draw("a.png", "a-deutan.png")
    assert convert("*.png", "--overwrite").returncode == 1
    assert widths() == {"a.png": 1, "a-deutan.png": 2, "a-deutan-deutan.png": 2}


def test_wildcards_that_the_shell_left_are_expanded_in_inputs(cli, convert):
    draw("[x]/a1.png", "[x]/a2.png", "[x]/deep/b.png", "x/a3.png")
    assert convert("[x]/a?.png", "two").returncode == 0
    assert convert("[x]/**/b*", "one").returncode == 0
    assert (widths("two"), widths("one")) == ({"a1.png": 1, "a2.png": 2}, {"b.png": 3})
    result = convert("x/*.png", "*.gif", "-o", "some")
    assert (result.returncode, widths("some")) == (1, {"a3.png": 4})
    assert "no file matches *.gif" in result.stderr
    assert_refused(cli("lut", "a.cube", "--from", "[x]/*.png"), "matches 2 files")


def test_names_are_taken_as_typed(convert, monkeypatch):
    monkeypatch.setenv("NAME", "other")
    draw("a1.png", "a[1].png", "keep1.png", "~/$NAME%NAME%.png")
    assert convert("a[1].png", "keep[1].png", "--overwrite").returncode == 0
    assert convert("~/$NAME%NAME%.png", "%NAME%.png").returncode == 0
    assert_refused(convert("[a]1.png", "b.png"), "[a]1.png does not exist")
    assert widths() == {
        "a1.png": 1,
        "a[1].png": 2,
        "keep1.png": 3,
        "keep[1].png": 2,
        "%NAME%.png": 4,
    }


@pytest.mark.skipif(os.name != "nt", reason="elsewhere it is a name like any other")
def test_a_wildcard_is_no_output(convert):
    draw("a.png", "b.jpg")
    assert_refused(convert("a.png", "*.jpg", "--overwrite"), "wildcard", "-o")
    assert widths() == {"a.png": 1, "b.jpg": 2}


@pytest.mark.skipif(os.name == "nt", reason="Windows has no such names")
def test_a_file_that_has_the_very_name_is_no_wildcard(convert):
    draw("what?.png", "whats.png")
    assert convert("what?.png", "-o", "out").returncode == 0
    assert widths("out") == {"what?.png": 1}


@pytest.mark.parametrize("folders", [False, True])
def test_what_a_wildcard_made_the_output_goes_to_the_trash(convert, trash, folders):
    first, second = ("2023/b.png", "2024/b.png") if folders else ("a.png", "b.png")
    draw(first, second)
    precious = Path(second).read_bytes()
    result = convert(*(("2023", "2024") if folders else (first, second)), "--overwrite")
    assert result.returncode == 0 and widths(Path(second).parent)["b.png"] == 1
    assert [(path.name, path.read_bytes()) for path in trash] == [("b-replaced.png", precious)]
    assert "b.png is in the trash, as b-replaced.png" in result.stderr
    assert not list(Path().rglob(".livecvd*")) + list(Path().rglob("*replaced*"))


def test_an_output_that_was_named_with_o_is_simply_replaced(convert, trash):
    draw("a.png", "b.png")
    assert convert("a.png", "-o", "b.png", "--overwrite").returncode == 0
    assert (widths(), trash) == ({"a.png": 1, "b.png": 1}, [])


def test_a_batch_run_again_looks_at_each_file_a_fixed_number_of_times(convert, monkeypatch):
    def looks(count):
        draw(*(f"in{count}/{number}.png" for number in range(count)))
        assert convert(f"in{count}", "-o", f"out{count}").returncode == 0
        with monkeypatch.context() as patch:
            patch.setattr(
                Path, "stat", counted := create_autospec(Path.stat, side_effect=Path.stat)
            )
            assert convert(f"in{count}", "-o", f"out{count}", "--overwrite").returncode == 0
        return counted.call_count

    assert looks(40) <= 4 * looks(10)
