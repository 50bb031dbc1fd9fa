"""What a picture holds besides its pixels is kept byte for byte, or told."""

import struct
import zlib

import numpy as np
import PIL.Image
import pytest
import tifffile
from hypothesis import given
from hypothesis import strategies as st
from PIL import ExifTags, IptcImagePlugin
from PIL.PngImagePlugin import PngInfo

from livecvd.files.metadata.tags import exif_block, parse_exif
from tests.media import SAMPLES, convert, display_p3

RED, GREEN = (PIL.Image.new("RGB", (16, 16), color) for color in ("red", "green"))
TWO = {"save_all": True, "append_images": [GREEN]}
HOLD_TAGS = [".jpg", ".png", ".webp", ".tif"]
SCRIPTS = ["Café 東京".encode(), "Café".encode("latin-1"), "東京".encode("shift-jis"), b"a\0b"]
IPTC = b"\x1c\x02\x78\x00\x06A wall"  # a caption


def text(zip=False, **fields):
    chunks = PngInfo()
    for key, value in fields.items():
        chunks.add_text(key, value, zip=zip)
    return {"pnginfo": chunks}


def chunk(kind, data):
    chunks = PngInfo()
    chunks.add(kind, data)
    return {"pnginfo": chunks}


def segment(number, data):
    return {"extra": bytes([0xFF, 0xE0 + number]) + struct.pack(">H", len(data) + 2) + data}


def photoshop(number, data):
    return segment(
        13, b"Photoshop 3.0\0" + struct.pack(">4sHxxI", b"8BIM", number, len(data)) + data
    )


def exif(*entries, order="<"):
    """A block with one directory, from each tag's number, type, count and data."""
    table, values = b"", b""
    for number, kind, count, data in entries:
        if len(data) > 4:
            data, values = (
                struct.pack(order + "I", 14 + 12 * len(entries) + len(values)),
                values + data,
            )
        table += struct.pack(order + "HHI4s", number, kind, count, data)
    head = (b"II*\0" if order == "<" else b"MM\0*") + struct.pack(order + "IH", 8, len(entries))
    return {"exif": b"Exif\0\0" + head + table + bytes(4) + values}


CAMERA = exif((272, 2, 7, b"camera\0"))


def tags(path):
    with PIL.Image.open(path) as image:
        found = image.getexif()
        return {**found, **found.get_ifd(ExifTags.IFD.Exif)}


@pytest.mark.parametrize(
    ("name", "options", "output", "told"),
    [
        ("in.jpg", {"format": "MPO", **TWO}, ".png", "further pictures"),
        ("in.jpg", {"xmp": b"<GPano:ProjectionType/>"}, ".gif", "panorama"),
        ("in.jpg", {"xmp": b'<a GCamera:MotionPhoto="1"/>'}, ".jpg", "XMP"),
        ("in.jpg", {"comment": "the north wall"}, ".webp", "text: Comment"),
        ("in.jpg", photoshop(1028, IPTC), ".png", "IPTC"),
        ("in.jpg", photoshop(2000, b"path"), ".jpg", "paths"),
        ("in.jpg", segment(5, b"RMETA\0\1"), ".jpg", "APP5 RMETA"),
        ("in.jpg", CAMERA, ".bmp", "Model"),
        ("in.jpg", {"exif": b"Exif\0\0nonsense"}, ".jpg", "cannot be read"),
        ("in.png", text(Software="Matplotlib"), ".jpg", "text: Software"),
        ("in.png", chunk(b"npTc", b"nine-patch"), ".png", "npTc"),
        ("in.png", chunk(b"gAMA", struct.pack(">I", 100_000)), ".png", "gamma"),
        ("in.png", chunk(b"zTXt", b"Title\0\0not zlib"), ".png", "Title"),
        ("in.png", {"dpi": (300, 300)}, ".gif", "resolution"),
        ("in.png", exif((270, 2, 70_000, b"a" * 70_000), (272, 2, 2, b"a\0")), ".jpg", "(270)"),
        ("in.tif", {"tiffinfo": {37724: b"Adobe Photoshop Document Data"}}, ".tif", "layers"),
        ("in.gif", {"comment": "the north wall", **TWO}, ".png", "text"),
        ("in.png", CAMERA | TWO, ".png", "EXIF"),
        ("in.webp", CAMERA | TWO, ".png", "EXIF"),
    ],
)
def test_a_loss_is_told(tmp_path, name, options, output, told):
    RED.save(tmp_path / name, **options)
    (note,) = convert(tmp_path / name, f"out{output}")[1].notes
    assert note.startswith("dropped") and told in note


def test_a_gain_map_is_told_and_no_longer_promised(tmp_path):
    RED.save(tmp_path / "in.jpg", xmp=b'<rdf:Description hdrgm:Version="1.0"/>')
    output, report = convert(tmp_path / "in.jpg", "out.jpg")
    assert "dropped the HDR gain map" in report.notes and b"hdrgm" not in output.read_bytes()


def test_a_cameras_preview_is_told_as_one(tmp_path):
    RED.save(path := tmp_path / "in.jpg", "MPO", **TWO)
    data = bytearray(path.read_bytes())
    second = data.index(struct.pack("<I", 0x030000), data.index(b"MPF\0") + 50) + 16
    struct.pack_into("<I", data, second, 0x010001)  # from "undefined" to "large thumbnail"
    path.write_bytes(data)
    assert convert(path, "out.png")[1].notes == ["dropped the preview, which has the old colors"]


@pytest.mark.parametrize(
    ("name", "after", "told"),
    [
        ("in.jpg", (SAMPLES / "held-frame.mp4").read_bytes(), "the video of the motion photo"),
        ("in.jpg", b"SEFT", "the data that follows the picture"),
        ("in.png", b"PK", "the data that follows the picture"),
    ],
    ids=["video", "jpeg", "png"],
)
def test_what_follows_the_picture_is_told(tmp_path, name, after, told):
    RED.save(path := tmp_path / name)
    path.write_bytes(path.read_bytes() + after)
    assert convert(path, "out.jpg")[1].notes == [f"dropped {told}"]


@pytest.mark.parametrize("layered", [False, True])
def test_the_layers_of_a_psd_are_told(tmp_path, layered):
    layers = struct.pack(">IIH", 6, 2, 1) if layered else bytes(4)
    head = struct.pack(">4sH6xHIIHH8x", b"8BPS", 1, 3, 1, 1, 8, 3)
    (tmp_path / "in.psd").write_bytes(head + layers + b"\0\0\xff\0\0")
    notes = convert(tmp_path / "in.psd", "out.png")[1].notes
    assert ["layers" in note for note in notes] == [True] * layered


@pytest.mark.parametrize("ending", [*HOLD_TAGS, ".gif", ".bmp"])
def test_a_plain_picture_needs_no_note(tmp_path, ending):
    RED.save(tmp_path / f"in{ending}", **({"dpi": (0, 0)} if ending == ".bmp" else {}))
    for other in (*HOLD_TAGS, ".gif", ".bmp"):
        assert convert(tmp_path / f"in{ending}", f"out{other}")[1].notes == []


@pytest.mark.parametrize("order", "<>")
@pytest.mark.parametrize("script", SCRIPTS)
def test_text_in_any_script_passes_through_every_format(tmp_path, order, script):
    value = b"by " + script + b"\0"
    RED.save(path := tmp_path / "in.jpg", **exif((315, 2, len(value), value), order=order))
    for ending in (".tif", ".png", ".webp", ".jpg"):
        path, report = convert(path, f"out{ending}")
        assert tags(path)[315].encode("latin-1") + b"\0" == value and not report.notes


@pytest.mark.parametrize("ending", HOLD_TAGS)
@pytest.mark.parametrize(
    ("name", "numbers"),
    [
        ("accented-exif.jpg", [270, 33432]),
        ("maker-note.jpg", [37500]),
        ("text-resolution.jpg", [36867]),
        ("caption.tif", [270, 315, 33432]),
    ],
)
def test_reported_tags_are_kept(tmp_path, name, numbers, ending):
    before, after = tags(SAMPLES / name), tags(convert(SAMPLES / name, tmp_path / f"o{ending}")[0])
    assert [after[number] for number in numbers] == [before[number] for number in numbers]


@pytest.mark.parametrize("ending", HOLD_TAGS)
def test_a_makers_note_stays_where_its_own_offsets_expect_it(tmp_path, ending):
    def place(path):
        data = path.read_bytes()
        return data.index(b"maker's own") - data.index(b"II*\0")

    source = SAMPLES / "maker-note.jpg"
    assert place(convert(source, tmp_path / f"out{ending}")[0]) == place(source)


@pytest.mark.parametrize(
    "bad", [(305, 99, 1, b""), (305, 2, 9999, b"\0\0\0\1"), (34665, 4, 1, b"\1\1")]
)
def test_a_tag_that_cannot_be_read_costs_no_other(tmp_path, bad):
    RED.resize((8, 4)).save(
        tmp_path / "in.jpg", **exif((274, 3, 1, b"\6"), bad, (315, 2, 3, b"me\0"))
    )
    output, report = convert(tmp_path / "in.jpg", "out.jpg")
    with PIL.Image.open(output) as image:
        assert (image.size, dict(image.getexif())) == ((4, 8), {315: "me"})
    assert len(report.notes) == 1


@given(st.integers(6, 150), st.binary(min_size=1, max_size=4))
def test_any_damage_to_exif_leaves_a_block_that_can_be_read(place, damage):
    with PIL.Image.open(SAMPLES / "adobe-rgb.jpg") as image:
        block = bytearray(image.info["exif"])
    block[place : place + len(damage)] = damage
    written = exif_block(parse_exif(bytes(block))[0], (8, 8), 65_000)
    assert all(tag.kind for _, tag in parse_exif(written)[0].leaves())


def test_a_map_keeps_its_place_on_earth_or_says_how(tmp_path):
    output, report = convert(SAMPLES / "map.tif", tmp_path / "out.tif")
    before, after = tags(SAMPLES / "map.tif"), tags(output)
    assert all(after[number] == before[number] for number in (33550, 33922, 34735))
    assert not report.notes
    (note,) = convert(output, "out.png")[1].notes
    assert "place on Earth" in note and ".tif keeps it" in note


def test_each_page_keeps_its_own_tags(tmp_path):
    with tifffile.TiffWriter(tmp_path / "in.tif", byteorder=">", bigtiff=True) as tiff:
        for caption in ("one", "two", "three"):
            tiff.write(np.array(RED), description=caption, metadata=None)
    output, report = convert(tmp_path / "in.tif", "out.tif")
    with tifffile.TiffFile(output) as tiff:
        assert [page.description for page in tiff.pages] == ["one", "two", "three"]
    assert not report.notes


def test_iptc_and_xmp_pass_between_jpeg_and_tiff(tmp_path):
    xmp = b'<a tiff:Orientation="%d"><dc:title>\xe6\x9d\xb1</dc:title></a>'
    RED.resize((8, 4)).save(tmp_path / "in.jpg", xmp=xmp % 6, **photoshop(1028, IPTC + b"\0"))
    output, report = convert(convert(tmp_path / "in.jpg", "out.tif")[0], "out.jpg")
    with PIL.Image.open(output) as image:
        assert (image.size, image.info["xmp"]) == ((4, 8), xmp % 1)
        assert image.info["photoshop"][1028] == IPTC + b"\0"
        assert IptcImagePlugin.getiptcinfo(image)[2, 120] == b"A wall"
    assert not report.notes


def test_a_comment_keeps_its_script(tmp_path):
    RED.save(tmp_path / "in.jpg", comment="東京".encode())
    with PIL.Image.open(convert(tmp_path / "in.jpg", "out.png")[0]) as image:
        assert image.info["Comment"] == "東京"


@pytest.mark.parametrize("value", ["é" * 3_000_000, "東" * 1_000_000], ids=["zTXt", "iTXt"])
def test_a_large_text_is_kept(tmp_path, value):
    RED.save(tmp_path / "in.png", **text(zip=True, History=value))
    output, report = convert(tmp_path / "in.png", "out.png")
    with PIL.Image.open(output) as image:
        assert (image.info["History"] == value) and not report.notes


def test_a_text_that_would_fill_the_memory_is_told(tmp_path):
    RED.save(tmp_path / "in.png", **chunk(b"zTXt", b"Big\0\0" + zlib.compress(bytes(70 << 20), 1)))
    assert convert(tmp_path / "in.png", "out.png")[1].notes == ["dropped the text Big"]


def test_large_xmp_and_a_large_profile_are_no_damage(tmp_path):
    output, report = convert(SAMPLES / "large-xmp.png", tmp_path / "out.png")
    with PIL.Image.open(output) as image:
        assert image.getpixel((24, 40)) == (200, 60, 50) and len(image.info["xmp"]) > 1_100_000
    assert not report.notes
    profile = display_p3() + bytes(5_000_000)
    PIL.Image.new("RGB", (8, 8), (200, 60, 50)).save(tmp_path / "in.png", icc_profile=profile)
    with PIL.Image.open(convert(tmp_path / "in.png", "p3.png")[0]) as image:
        assert image.getpixel((0, 0)) == pytest.approx((217, 42, 39), abs=2)


@pytest.mark.parametrize("name", ["no-resolution.tif", "caption.tif", "maker-note.jpg"])
def test_no_resolution_is_made_up(tmp_path, name):
    assert b"pHYs" not in convert(SAMPLES / name, tmp_path / "out.png")[0].read_bytes()
    stated = tags(convert(SAMPLES / name, tmp_path / "out.tif")[0])
    assert stated[296] == 1  # no unit, without which Pillow reports a dot an inch


@pytest.mark.parametrize("ending", HOLD_TAGS)
def test_a_resolution_turns_with_the_picture(tmp_path, ending):
    RED.save(tmp_path / "in.jpg", dpi=(300, 150), **exif((274, 3, 1, b"\6")))
    with PIL.Image.open(convert(tmp_path / "in.jpg", f"out{ending}")[0]) as image:
        dpi = image.info.get("dpi") or [image.getexif()[number] for number in (282, 283)]
        assert [float(value) for value in dpi] == pytest.approx([150, 300], abs=0.02)
