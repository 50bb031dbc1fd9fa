"""A video's tags are in the output, or named in a note."""

import struct

import pytest

from livecvd.files.metadata.matroska import repeated_tags
from tests.media import BEEP, MOVING, SAMPLES, convert, ffmpeg, probe

SLOW = ["com.android.capture.fps", "com.apple.quicktime.full-frame-rate-playback-intent"]


def test_the_tags_of_slow_motion_are_told_or_kept(tmp_path):
    report = convert(SAMPLES / "slow-motion.mp4", tmp_path / "out.mp4")[1]
    assert report.notes == [f"dropped the tags: {', '.join(SLOW)}"]
    output, report = convert(SAMPLES / "slow-motion.mp4", tmp_path / "out.mkv")
    assert probe(output)["format"]["tags"][SLOW[0].upper()] == "240" and not report.notes


@pytest.mark.parametrize("name", ["out.mp4", "out.mov", "out.mkv", "out.webm"])
def test_every_tag_is_kept_or_named(tmp_path, name):
    wanted = {"title": "Café 東京", "artist": "Zoë", "comment": "a=b", "mood": "calm", "album": "b"}
    flags = " ".join(f"-metadata '{key}={value}'" for key, value in wanted.items())
    flags += " -metadata creation_time=2020-01-02T03:04:05Z -metadata:s:a microphone=left"
    output, report = convert(ffmpeg(f"{MOVING} {BEEP} {flags}", tmp_path / "in.mkv"), name)
    described = probe(output)
    parts = [described["format"], *described["streams"]]
    kept = [value for part in parts for value in part.get("tags", {}).values()]
    told = "".join(note.lower() for note in report.notes if "tags" in note)
    for key, value in (wanted | {"microphone": "left"}).items():
        assert (value in kept) != (key in told), key
    assert wanted["title"] in kept and "creation_time" not in told


@pytest.mark.parametrize(("width", "told"), [(96, False), (80, True)])
def test_a_clean_aperture_is_told_if_it_crops(tmp_path, width, told):
    source = ffmpeg(f"{MOVING} -metadata comment={'x' * 40}", tmp_path / "in.mov")
    box = struct.pack(">I4s8I", 40, b"clap", width, 1, 64, 1, 0, 1, 0, 1)
    source.write_bytes(source.read_bytes().replace(b"x" * 40, box))  # somewhere in its header
    assert any("crop" in note for note in convert(source, "out.mkv")[1].notes) == told


@pytest.mark.parametrize(
    "tag", ["director=Zoë", "take=512", "duration_note=long", "role=Dog Handler", "mood=und"]
)
def test_a_tag_that_resembles_another_is_still_named(tmp_path, tag):
    source = ffmpeg(f"{MOVING} -metadata artist=Zoë -metadata '{tag}'", tmp_path / "in.mkv")
    assert convert(source, "out.mp4")[1].notes == [f"dropped the tags: {tag.split('=')[0].upper()}"]


@pytest.mark.parametrize(
    ("second", "told"), [("artisu=Ann", True), ("artisu=Zoë", False), ("artisu-fre=Ann", False)]
)
@pytest.mark.parametrize("streamed", [0, 1])
def test_a_second_value_of_a_matroska_tag_is_named(tmp_path, second, told, streamed):
    flags = f"-metadata artist=Zoë -metadata {second} -write_crc32 0 -live {streamed}"
    source = ffmpeg(f"{MOVING} {BEEP} {flags}", tmp_path / "in.mkv")
    source.write_bytes(source.read_bytes().replace(b"ARTISU", b"ARTIST"))
    expected = ["dropped all but the last value of the tags: ARTIST"] * told
    assert convert(source, "out.mkv")[1].notes == expected


def test_a_matroska_file_may_be_cut_or_damaged_anywhere(tmp_path):
    source = ffmpeg(f"{MOVING} -metadata artist=Zoë -metadata artisu=Ann", tmp_path / "in.mkv")
    whole, found = source.read_bytes().replace(b"ARTISU", b"ARTIST")[:1200], set()
    for place in range(len(whole)):
        for data in (
            whole[:place],
            *(whole[:place] + b + whole[place + 1 :] for b in (b"\0", b"\1")),
        ):
            source.write_bytes(data)
            found |= set(repeated_tags(source))
    assert found == {b"ARTIST"}


def test_a_cameras_own_box_is_named(tmp_path):
    source = ffmpeg(MOVING, tmp_path / "in.mp4")
    source.write_bytes(source.read_bytes() + struct.pack(">I4s8s", 16, b"sefd", b"slow"))
    assert convert(source, "out.mp4")[1].notes == ["dropped the maker's own boxes: sefd"]
