"""Cues that overlap, in a container that shows one at a time."""

import re

import pytest

from tests.media import MOVING, SAMPLES, convert, ffmpeg, probe, raw


def cues(path):
    text = raw(path, "-copyts -f srt").decode().replace("\r", "")
    found = re.findall(r":(\d\d),(\d+) --> 00:00:(\d\d),(\d+)\n(.*?)\n\n", text, re.DOTALL)
    return [(float(f"{a}.{b}"), float(f"{c}.{d}"), lines) for a, b, c, d, lines in found]


@pytest.mark.parametrize("name", ["out.mp4", "out.mov", "out.webm", "out.mkv"])
def test_rolling_captions_start_on_time(tmp_path, name):
    output = convert(SAMPLES / "overlapping-cues.mkv", tmp_path / name)[0]
    starts = [(start, lines.splitlines()[-1]) for start, _, lines in cues(output)]
    assert starts == [(second, f"line {second + 1}") for second in range(5)]
    assert float(probe(output)["format"]["duration"]) == pytest.approx(6, abs=0.01)


@pytest.mark.parametrize("codec", ["srt", "ass"])
@pytest.mark.parametrize(
    ("given", "shown"),
    [
        ([(0, 9, "a"), (2, 3, "b")], [(0, 2, "a"), (2, 3, "a\nb"), (3, 9, "a")]),
        ([(1, 3, "a, b"), (1, 3, "c, d")], [(1, 3, "a, b\nc, d")]),
        (
            [(0, 2, "a"), (1, 5, "b"), (7, 8, "c")],
            [(0, 1, "a"), (1, 2, "a\nb"), (2, 5, "b"), (7, 8, "c")],
        ),
        ([(0, 1, "a"), (1, 2, "b")], [(0, 1, "a"), (1, 2, "b")]),
    ],
)
def test_cues_that_overlap_become_lines_of_one(tmp_path, codec, given, shown):
    blocks = (
        f"1\n00:00:0{start},000 --> 00:00:0{end},000\n{line}\n\n" for start, end, line in given
    )
    (tmp_path / "in.srt").write_text("".join(blocks))
    source = ffmpeg(f"{MOVING} -c:s {codec}", tmp_path / "in.mkv", tmp_path / "in.srt")
    output, report = convert(source, "out.mp4")
    assert cues(output) == shown
    assert any("overlap" in note for note in report.notes) == (given != shown)
