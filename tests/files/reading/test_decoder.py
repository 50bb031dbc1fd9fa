"""Which track is the picture, what counts as damage, and what is refused."""

import socket
import struct
import subprocess
import sys
from contextlib import closing
from itertools import zip_longest
from unittest.mock import Mock

import av
import numpy as np
import pytest

from livecvd.errors import UserError
from livecvd.files.reading.decoder import Decoder
from livecvd.files.reading.video_reader import VideoReader
from tests.media import BEEP, MOVING, convert, ffmpeg, frame_times, own_video, patches, tracks

LONGER = "-f lavfi -i testsrc2=s=160x96:r=25:d=4 -pix_fmt yuv420p -g 10"
KINDS = [
    ("in.mp4", "-movflags +faststart"),
    ("in.mp4", "-movflags frag_keyframe+empty_moov"),
    ("in.mp4", "-movflags +faststart -c:v libx265 -preset ultrafast -x265-params log-level=none"),
    ("in.mkv", ""),
    ("in.webm", "-cpu-used 8 -deadline realtime"),
    ("in.avi", ""),
    ("in.ts", "-c:v libx264"),
]


@pytest.mark.parametrize(("name", "flags"), KINDS)
def test_damage_is_reported_and_the_rest_is_converted(tmp_path, name, flags):
    source = ffmpeg(f"{LONGER} {flags}", tmp_path / name)
    data = source.read_bytes()
    assert not convert(source, "whole.mp4")[1].damaged
    middle = len(data) * 6 // 10
    noise = np.random.default_rng(0).bytes(len(data) // 20)
    for label, broken, least in [
        ("cut", data[:middle], 30),
        ("holed", data[:middle] + noise + data[middle + len(noise) :], 70),
    ]:
        source.write_bytes(broken)
        output, report = convert(source, f"{label}.mp4")
        assert report.damaged, label
        assert least <= len(frame_times(output)) <= 100, label


@pytest.mark.parametrize(("name", "flags"), [KINDS[0], KINDS[3], KINDS[5], ("in.flv", "")])
def test_a_file_cut_cleanly_between_two_frames_is_reported(tmp_path, name, flags):
    source = ffmpeg(f"{LONGER} {flags}", tmp_path / name)
    with VideoReader(source) as video:
        packet = [p for p in video.decoder.container.demux() if p.size][59]
        headers = {"in.mp4": 0, "in.mkv": 4, "in.avi": 0, "in.flv": 16}[name]
        end = packet.pos + packet.size + headers
    source.write_bytes(source.read_bytes()[:end])
    output, report = convert(source, "out.mp4")
    assert report.damaged
    assert len(frame_times(output)) == 60


def is_damaged(path):
    with closing(Decoder(path)) as decoder:
        list(decoder.read())
        return decoder.damaged


@pytest.mark.parametrize(("name", "packet"), [("in.ts", 188), ("in.m2ts", 192)])
def test_a_transport_stream_that_ends_inside_a_packet_is_reported(tmp_path, name, packet):
    source = ffmpeg(f"{LONGER} -c:v libx264", tmp_path / name)
    assert not is_damaged(source)
    data = source.read_bytes()
    source.write_bytes(data + data[: packet // 2])
    assert is_damaged(source)


def test_half_an_h264_frame_is_reported_every_time(tmp_path):
    source = ffmpeg(f"{LONGER} -c:v libx264", tmp_path / "in.ts")
    with closing(Decoder(source)) as decoder:
        keys = [packet for packet in decoder.container.demux() if packet.is_keyframe]
    data = source.read_bytes()
    for key in keys[3:8]:
        source.write_bytes(data[: key.pos + key.size // 2 // 188 * 188])
        assert all(is_damaged(source) for _ in range(20))


def test_cover_art_and_a_second_picture_track_are_not_the_picture(tmp_path):
    cover = patches(tmp_path / "cover.png", 256, 256)
    flags = (
        f"{MOVING} -f lavfi -i color=s=320x240:r=2:d=1 -map 0 -map 1 -map 2 "
        "-c:v:0 png -disposition:v:0 attached_pic"
    )
    output, report = convert(ffmpeg(flags, tmp_path / "in.mp4", cover), "out.mp4")
    assert [track["width"] for track in tracks(output, "video")] == [96]
    assert sorted(report.notes) == ["dropped the cover art", "dropped video track 1 (h264)"]


def test_a_song_with_cover_art_is_refused(tmp_path):
    flags = f"{BEEP} -map 0 -map 1 -c:v png -disposition:v attached_pic"
    source = ffmpeg(flags, tmp_path / "song.m4a", patches(tmp_path / "cover.png"))
    with pytest.raises(UserError, match="only audio"):
        VideoReader(source)


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("empty.mp4", b"", "is empty"),
        ("notes.mp4", b"not a video\n" * 100, "not a video"),
        ("notes.txt", b"FFmpeg would draw this text.\n" * 500, "not a video"),
        ("notes.jpg", b"not a picture\n" * 100, "not a video or picture"),
        ("program.bin", bytes(range(250)) * 16, "not a video"),
        ("photo.heic", struct.pack(">I", 24) + b"ftypheic\0\0\0\0mif1heic", "damaged"),
        ("huge.y4m", b"YUV4MPEG2 W16000 H16000 F25:1 C420\nFRAME\n", "200 megapixels"),
    ],
)
def test_what_is_not_a_video_is_refused(tmp_path, name, content, cause):
    (tmp_path / name).write_bytes(content)
    with pytest.raises(UserError, match=cause):
        convert(tmp_path / name, f"out{(tmp_path / name).suffix}")
    assert [path.name for path in tmp_path.iterdir()] == [name]


def test_a_recording_that_never_got_its_index_is_refused(tmp_path):
    source = ffmpeg(MOVING, tmp_path / "in.mp4")
    source.write_bytes(source.read_bytes()[:3000])
    with pytest.raises(UserError, match="no index"):
        VideoReader(source)


LISTS = {
    "hls": "#EXTM3U\n#EXT-X-TARGETDURATION:1\n#EXTINF:1,\nhttp://{address}/a.ts\n#EXT-X-ENDLIST\n",
    "concat": "ffconcat version 1.0\nfile 'http://{address}/a.mp4'\n",
    "sdp": "s=x\nc=IN IP4 127.0.0.1\nm=video {port} RTP/AVP 96\na=rtpmap:96 H264/90000\n",
    "dash": (
        '<MPD profiles="urn:mpeg:dash:profile:isoff-on-demand:2011" type="static"><Period>'
        '<AdaptationSet mimeType="video/mp4"><Representation id="1">'
        "<BaseURL>http://{address}/a.mp4</BaseURL></Representation></AdaptationSet></Period></MPD>"
    ),
}


@pytest.mark.parametrize("kind", LISTS)
def test_a_list_of_addresses_opens_none(tmp_path, kind):
    with socket.create_server(("127.0.0.1", 0)) as listener:
        port = listener.getsockname()[1]
        for name in ("in.mp4", "in.m3u8", f"in.{kind}"):
            (tmp_path / name).write_text(LISTS[kind].format(address=f"127.0.0.1:{port}", port=port))
            with pytest.raises(UserError, match=r"playlist|not a video"):
                VideoReader(tmp_path / name)
        listener.setblocking(False)
        with pytest.raises(BlockingIOError):
            listener.accept()


def test_a_title_that_is_not_utf8_does_no_harm(tmp_path):
    source = ffmpeg(
        "-c copy -metadata title=cafX", tmp_path / "in.mkv", own_video(tmp_path / "a.mkv")
    )
    source.write_bytes(source.read_bytes().replace(b"cafX", b"caf\xe9"))
    for name in ("out.mkv", "out.mp4"):
        output, report = convert(source, name)
        assert b"caf\xe9" in output.read_bytes() and not report.notes


@pytest.fixture
def hevc(tmp_path):
    """A whole file, and one whose damage only FFmpeg's log tells of."""
    whole = ffmpeg(f"{LONGER} {KINDS[2][1]}", tmp_path / "whole.mp4")
    with closing(Decoder(whole)) as decoder:
        packets = [(p.pos, p.size) for p in decoder.container.demux() if p.size]
    data = bytearray(whole.read_bytes())
    for start, size in packets[1:]:
        data[start + 7 : start + size] = b"\x01" * (size - 7)  # all but the NAL unit's header
    (tmp_path / "broken.mp4").write_bytes(data)
    return whole, tmp_path / "broken.mp4"


def test_damage_is_not_blamed_on_a_file_that_is_read_at_the_same_time(hevc):
    with closing(Decoder(hevc[0])) as whole, closing(Decoder(hevc[1])) as broken:
        list(zip_longest(whole.packets(), broken.read()))
        assert (whole.damaged, broken.damaged) == (False, True)


def test_another_error_in_the_process_neither_fakes_damage_nor_hides_it(tmp_path):
    source = ffmpeg(LONGER, tmp_path / "in.mkv")
    with closing(Decoder(source)) as decoder:
        for _ in decoder.read():
            av.logging.log(av.logging.ERROR, "matroska,webm", "of the host program's file")
        assert not decoder.damaged
    (cut := tmp_path / "cut.mkv").write_bytes(source.read_bytes()[:-9000])
    with closing(Decoder(source)) as other, closing(Decoder(cut)) as decoder:
        next(other.read())
        demux = decoder.container.demux

        def overshadowed():
            for packet in demux():
                av.logging.log(av.logging.ERROR, "aac", "of the other file")
                yield packet

        decoder.container = Mock(wraps=decoder.container, demux=overshadowed)
        decoder.container.format.name = "matroska,webm"
        list(decoder.packets())
        assert decoder.damaged


CLOSE_WHILE_LOGGING = """
import gc, sys, pathlib, av
from livecvd.files.reading.decoder import Decoder

av.logging.set_level(av.logging.DEBUG)  # so that every frame is logged, as damaged ones are
sys.setswitchinterval(60)  # and a thread that logs must wait for the GIL
for _ in range(10):
    decoder = Decoder(pathlib.Path(sys.argv[1]))
    any(map(decoder._send, decoder.packets()))
    decoder.close()
    del decoder
    gc.collect()
"""


def test_closing_a_decoder_whose_threads_are_logging_does_not_hang(hevc):
    """In a process of its own, since the hang holds the GIL. PyAV 18.1.0 is prone to it."""
    subprocess.run([sys.executable, "-c", CLOSE_WHILE_LOGGING, hevc[0]], check=True, timeout=120)


def test_a_closed_decoder_has_no_frame_left_in_its_threads(hevc):
    """Which is what prevents that hang, and can be seen with any release of PyAV."""
    decoder = Decoder(hevc[0])
    next(decoder.read())
    decoder.close()
    assert decoder._context.decode(None) == []
