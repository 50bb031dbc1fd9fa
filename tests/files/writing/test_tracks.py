"""Sound, subtitles, chapters, attachments and tags in each container."""

import struct
import subprocess

import pytest

from tests.media import BEEP, MOVING, SAMPLES, beep_time, convert, ffmpeg, probe, raw, tracks

SUBTITLES = (
    "1\n00:00:00,100 --> 00:00:00,400\nRed, <i>grün</i>\n\n"
    "2\n00:00:00,600 --> 00:00:00,900\nTwo\nlines\n\n"
)
CHAPTERS = ";FFMETADATA1\ntitle=Film\n" + "".join(
    f"[CHAPTER]\nTIMEBASE=1/1000\nSTART={start}\nEND={start + 500}\ntitle={title}\n"
    for start, title in ((0, "One"), (500, "Two"))
)


@pytest.fixture(scope="module", params=["mkv", "mp4"])
def film(request, tmp_path_factory):
    folder = tmp_path_factory.mktemp("film")
    (folder / "text.srt").write_text(SUBTITLES, encoding="utf-8")
    (folder / "chapters.txt").write_text(CHAPTERS)
    flags = (
        f"{MOVING} {BEEP} -map 2 -map 3 -map 3 -map 0 -map_metadata 1 -map_chapters 1 "
        f"-c:a aac -c:s {'mov_text' if request.param == 'mp4' else 'srt'} "
        "-metadata:s:a:0 language=eng -metadata:s:a:1 language=fra -metadata:s:s:0 language=deu "
        "-disposition:a:0 0 -disposition:a:1 default"
    )
    return ffmpeg(
        flags, folder / f"in.{request.param}", folder / "text.srt", folder / "chapters.txt"
    )


@pytest.mark.parametrize("name", ["out.mp4", "out.mov", "out.mkv", "out.webm"])
def test_every_track_and_chapter_is_kept(film, tmp_path, name):
    output, report = convert(film, tmp_path / name)
    assert not [note for note in report.notes if "dropped" in note]
    audio = tracks(output, "audio")
    assert [track["tags"]["language"] for track in audio] == ["eng", "fra"]
    assert [track["disposition"]["default"] for track in audio] == [0, 1]
    assert beep_time(output, 1) == pytest.approx(beep_time(film, 1), abs=0.012)
    assert [track["tags"]["language"] for track in tracks(output, "subtitle")] in (["deu"], ["ger"])
    assert raw(output, "-copyts -f srt") == raw(film, "-copyts -f srt")
    described = probe(output)
    assert described["format"]["tags"]["title"] == "Film"
    chapters = [(c["tags"]["title"], float(c["start_time"])) for c in described["chapters"]]
    assert chapters == [("One", 0), ("Two", pytest.approx(0.5, abs=0.03))]


def test_sound_is_copied_bit_for_bit(tmp_path):
    source = ffmpeg(f"{MOVING} {BEEP}", tmp_path / "in.mp4")
    output, report = convert(source, "out.mp4")
    assert raw(output, "-map a -c copy -f md5") == raw(source, "-map a -c copy -f md5")
    assert raw(output, "-map a -f md5") == raw(source, "-map a -f md5")
    assert not report.notes


@pytest.mark.parametrize(
    ("name", "flags", "channels", "codecs"),
    [
        ("in.mov", "-c:a pcm_s16le", 2, {"mp4": "aac", "mov": "pcm_s16le", "mkv": "pcm_s16le"}),
        ("in.avi", "-c:a pcm_mulaw -ar 8000", 1, {"mp4": "aac", "webm": "opus"}),
        ("in.avi", "-c:a libmp3lame", 2, {"mp4": "mp3"}),
        ("in.mkv", "-c:a pcm_s24le -ar 192000", 6, {"mp4": "aac", "webm": "opus"}),
        ("in.mkv", "-c:a ac3", 6, {"mp4": "ac3", "webm": "opus"}),
        ("in.mkv", "-c:a flac", 8, {"mp4": "flac", "mov": "aac", "webm": "opus"}),
        ("in.mkv", "-c:a libvorbis", 2, {"mp4": "aac", "webm": "vorbis"}),
        ("in.mkv", "-c:a libopus", 2, {"mp4": "opus", "mov": "aac", "webm": "opus"}),
        ("in.ts", "-c:a aac", 2, {"mp4": "aac", "mkv": "aac"}),
        ("in.ts", "-c:a mp2", 2, {"mp4": "aac", "mkv": "mp2"}),
        ("in.wmv", "", 2, {"mp4": "aac", "webm": "opus"}),
    ],
)
def test_sound_is_copied_or_converted(tmp_path, name, flags, channels, codecs):
    source = ffmpeg(f"{MOVING} {BEEP} -ac {channels} {flags}", tmp_path / name)
    original, beep = tracks(source, "audio")[0]["codec_name"], beep_time(source)
    for ending, codec in codecs.items():
        output, report = convert(source, f"out.{ending}")
        (track,) = tracks(output, "audio")
        assert (track["codec_name"], track["channels"]) == (codec, channels), ending
        assert beep_time(output) == pytest.approx(beep, abs=0.04), ending  # one frame
        assert any("converted" in note for note in report.notes) == (codec != original)
        assert not report.damaged


def test_a_gap_in_converted_sound_stays_a_gap(tmp_path):
    gap = "-af aselect='not(between(t\\,0.1\\,0.3))' -c:a pcm_s16le"
    output = convert(ffmpeg(f"{MOVING} {BEEP} {gap}", tmp_path / "in.mkv"), "out.mp4")[0]
    assert beep_time(output) == pytest.approx(0.5, abs=0.012)


def test_a_gif_says_what_it_drops(film, tmp_path):
    notes = convert(film, tmp_path / "out.gif")[1].notes
    assert len([note for note in notes if note.startswith("dropped")]) == 5
    assert "dropped the tags: title" in notes


def test_bitmap_subtitles_and_fonts_are_kept_in_matroska_and_otherwise_named(tmp_path):
    # A Blu-ray display set that shows nothing: a composition segment and an end segment.
    composition = struct.pack(">HHBHBBBB", 96, 64, 0x10, 0, 0x80, 0, 0, 0)
    segments = [(0x16, composition), (0x80, b"")] * 3
    (tmp_path / "in.sup").write_bytes(
        b"".join(
            b"PG" + struct.pack(">IIBH", index // 2 * 9000, 0, kind, len(data)) + data
            for index, (kind, data) in enumerate(segments)
        )
    )
    (tmp_path / "a.ttf").write_bytes(b"a font")
    flags = (
        f"{MOVING} -map 1 -map 0 -c:s copy -attach {tmp_path}/a.ttf -metadata:s:t mimetype=font/ttf"
    )
    source = ffmpeg(flags, tmp_path / "in.mkv", tmp_path / "in.sup")
    output, report = convert(source, "out.mkv")
    assert not report.notes
    assert raw(output, "-map s -c copy -f md5") == raw(source, "-map s -c copy -f md5")
    assert b"a font" in output.read_bytes()
    subtitles, font = convert(source, "out.mp4")[1].notes
    assert "dropped subtitle track 1 (hdmv_pgs_subtitle)" in subtitles
    assert font == "dropped the attachment a.ttf"


@pytest.mark.parametrize("name", ["out.mp4", "out.mkv", "out.webm"])
def test_subtitles_that_overlap_are_all_kept(tmp_path, name):
    cues = [("100", "800", "first"), ("100", "400", "second"), ("300", "900", "third")]
    (tmp_path / "in.srt").write_text(
        "".join(f"1\n00:00:00,{a} --> 00:00:00,{b}\n{text}\n\n" for a, b, text in cues)
    )
    source = ffmpeg(f"{MOVING} -map 1 -map 0 -c:s ass", tmp_path / "in.mkv", tmp_path / "in.srt")
    text = raw(convert(source, name)[0], "-f srt").decode()
    assert all(words in text for _, _, words in cues)


def test_sound_that_the_muxer_rejects_counts_as_damage_and_ends_nothing(tmp_path):
    source = ffmpeg(f"{MOVING} {BEEP} -c:v libx264 -c:a aac", tmp_path / "in.ts")
    data = bytearray(source.read_bytes())
    packet = data.rindex(b"\0\0\1\xc0")  # the last PES packet of sound
    data[data.index(b"\xff\xf1", packet) + 2] = 0xFF  # no such sample rate
    source.write_bytes(data)
    output, report = convert(source, "out.mp4")
    assert report.damaged
    assert tracks(output, "video")[0]["nb_frames"] == "25"


def assert_decodes(path, seconds):
    command = [
        "ffmpeg",
        "-v",
        "error",
        "-i",
        path,
        "-vn",
        "-ac",
        "1",
        "-ar",
        "1000",
        "-f",
        "u8",
        "-",
    ]
    result = subprocess.run(command, capture_output=True)
    assert not result.stderr
    assert len(result.stdout) / 1000 == pytest.approx(seconds, abs=0.1)  # an encoder's padding


@pytest.mark.parametrize("name", ["out.mp4", "out.mkv"])
def test_broadcast_sound_that_turns_to_surround_is_converted_whole(tmp_path, name):
    output, report = convert(SAMPLES / "stereo-then-5.1.ts", tmp_path / name)
    assert tracks(output, "audio")[0]["channels"] == 6
    assert_decodes(output, 2.05)
    assert len(report.notes) == 1 and "changes" in report.notes[0] and not report.damaged


@pytest.mark.parametrize(
    ("codec", "parts"),
    [
        ("aac", ["-ac 6", "-ac 2"]),
        ("aac", ["-ac 1", "-ac 2", "-ac 1"]),
        ("aac", ["-ar 44100", "-ar 48000"]),
        ("ac3", ["-ac 2", "-ac 6"]),
        ("mp2", ["-ac 1", "-ac 2"]),
    ],
)
def test_sound_may_change_in_other_ways(tmp_path, codec, parts):
    flags = (f"{MOVING} {BEEP} -c:v libx264 -c:a {codec} {part}" for part in parts)
    data = b"".join(ffmpeg(each, tmp_path / "part.ts").read_bytes() for each in flags)
    (tmp_path / "in.ts").write_bytes(data)
    for name in ("out.mp4", "out.mkv"):
        assert_decodes(convert(tmp_path / "in.ts", name)[0], 1.02 * len(parts))
