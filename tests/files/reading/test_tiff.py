"""Scientific TIFFs, written and read back by tifffile."""

import numpy as np
import PIL.Image
import pytest
import tifffile

from livecvd.errors import UserError
from livecvd.files.reading.picture import read_picture
from tests.media import SAMPLES, convert

NOISE = np.random.default_rng(0).integers(0, 256, (21, 37, 4), np.uint8)
RED, GREEN, MAGENTA, CYAN = (255, 0, 0), (0, 255, 0), (255, 0, 255), (0, 255, 255)


def stains(top=255, dtype="u1"):
    """Two channels, of four pixels: the first alone, the second, both, and neither."""
    return (np.array([[[1, 0, 1, 0]], [[0, 1, 1, 0]]]) * top).astype(dtype)


def table(color):
    return np.outer(color, np.arange(256) / 255).round().astype(np.uint8)


def imagej(path, data, axes="CYX", mode="composite", options=None, **fields):
    metadata = {"axes": axes, "mode": mode, **fields}
    tifffile.imwrite(path, data, imagej=True, metadata=metadata, **options or {})
    return path


def pages(source, **options):
    with tifffile.TiffFile(convert(source, "out.tif", **options)[0]) as tiff:
        return [[tuple(pixel) for pixel in page.asarray()[0].tolist()] for page in tiff.pages]


@pytest.mark.parametrize("ending", [".tif", ".png"])
@pytest.mark.parametrize("name", ["two-channels.tif", "two-channels-12bit.tif"])
def test_a_composite_is_one_picture_as_imagej_shows_it(tmp_path, name, ending):
    output, report = convert(SAMPLES / name, tmp_path / f"out{ending}")
    with PIL.Image.open(output) as image:
        assert (image.getpixel((24, 40)), image.getpixel((72, 40))) == (RED, GREEN)
        assert image.n_frames == 1
    assert "merged 2 channels into one color picture" in report.notes


@pytest.mark.parametrize("name", ["imagej-composite", "imagej-invert", "imagej-one-channel"])
def test_imagejs_own_files_look_as_it_draws_them(name):
    """ImageJ 1.53 saved each file, and its picture of it. It rounds down where we round."""
    drawn = read_picture(SAMPLES / f"{name}.png").astype(int)
    assert np.abs(read_picture(SAMPLES / f"{name}.tif") - drawn).max() <= 2


@pytest.mark.parametrize("order", "<>")
def test_colors_and_display_ranges_are_applied(tmp_path, order):
    shown = {"LUTs": [table(MAGENTA), table(CYAN)], "Ranges": (0, 5000, 500, 750)}
    source = imagej(tmp_path / "in.tif", stains(1000, "u2"), options={"byteorder": order}, **shown)
    assert pages(source) == [[(51, 0, 51), CYAN, (51, 255, 255), (0, 0, 0)]]


@pytest.mark.parametrize(("top", "dtype"), [(255, "u1"), (900, "u2"), (900, "i2"), (0.01, "f4")])
def test_channels_that_state_nothing_are_red_and_green_over_their_own_range(tmp_path, top, dtype):
    source = imagej(tmp_path / "in.tif", stains(top, dtype))
    assert pages(source) == [[RED, GREEN, (255, 255, 0), (0, 0, 0)]]


@pytest.mark.parametrize(
    ("mode", "lit"), [("color", [RED, GREEN]), ("grayscale", [(255,) * 3] * 2)]
)
def test_channels_that_imagej_shows_apart_stay_pages(tmp_path, mode, lit):
    assert [page[2] for page in pages(imagej(tmp_path / "in.tif", stains(), mode=mode))] == lit


@pytest.mark.parametrize("options", [{}, {"truncate": True}, {"compression": "zlib"}])
def test_a_stack_keeps_its_slices_their_brightness_and_its_scale(tmp_path, options):
    stack = np.array(
        [[stains(top, "u2") for top in row] for row in [(200, 400, 600), (800, 0, 1000)]]
    )
    options = options | {"resolution": (4, 4)}
    source = imagej(tmp_path / "in.tif", stack, "TZCYX", options=options, unit="um", spacing=2.5)
    assert [page[0][0] for page in pages(source)] == [51, 102, 153, 204, 0, 255]
    with tifffile.TiffFile(tmp_path / "out.tif") as tiff:
        assert tiff.series[0].shape[:2] == (2, 3) and tiff.series[0].axes.startswith("TZ")
        assert (tiff.imagej_metadata["unit"], tiff.imagej_metadata["spacing"]) == ("um", 2.5)
        assert tiff.pages[0].resolution == (4, 4)
    assert "first of 6 pages" in convert(source, "out.png")[1].notes[0]


def test_a_stain_is_recolored_alike_on_every_slice(tmp_path):
    alone = stains() * np.array([1, 0], np.uint8)[:, None, None]
    stack = np.array([alone, stains()]).repeat(16, axis=2).repeat(16, axis=3)
    first, second = pages(imagej(tmp_path / "in.tif", stack, "ZCYX"), method="auto")
    assert first[8] == second[8] and (second[8], second[24]) != (RED, GREEN)


def rgba(color):
    return int.from_bytes(bytes([*color, 255]), signed=True)


@pytest.mark.parametrize("axes", ["ZCYX", "CZYX"])
@pytest.mark.parametrize("colors", [None, (CYAN, MAGENTA), ((255,) * 3,) * 2])
def test_ome_channels_have_their_colors_in_any_order_of_planes(tmp_path, axes, colors):
    stack = np.array([stains(4000, "u2"), stains(4000, "u2")[..., ::-1]])
    metadata = {"axes": axes} | ({"Channel": {"Color": [*map(rgba, colors)]}} if colors else {})
    stack = stack if axes == "ZCYX" else stack.swapaxes(0, 1)
    tifffile.imwrite(tmp_path / "in.ome.tif", stack, metadata=metadata, photometric="minisblack")
    first, second = pages(tmp_path / "in.ome.tif")
    assert first[:2] == ([CYAN, MAGENTA] if colors == (CYAN, MAGENTA) else [RED, GREEN])
    assert second == first[::-1]
    assert b"OME" not in (tmp_path / "out.tif").read_bytes()  # which would describe other planes


@pytest.mark.parametrize(
    ("channels", "shown"),
    [
        ({"EmissionWavelength": [519, 617]}, [GREEN, RED]),
        ({"EmissionWavelength": [461, 668], "Color": [-1, -1]}, [(0, 0, 255), MAGENTA]),
        ({"EmissionWavelength": [510, 530]}, [RED, GREEN]),  # both would be green
        ({"Color": [0, rgba(CYAN)]}, [RED, CYAN]),
    ],
)
def test_an_ome_channel_with_no_color_has_that_of_its_light(tmp_path, channels, shown):
    metadata = {"axes": "CYX", "Channel": channels}
    tifffile.imwrite(tmp_path / "in.ome.tif", stains(), metadata=metadata, photometric="minisblack")
    assert pages(tmp_path / "in.ome.tif")[0][:2] == shown


def test_an_ome_file_may_hold_several_pictures_and_smaller_copies(tmp_path):
    with tifffile.TiffWriter(tmp_path / "in.ome.tif", bigtiff=True) as tiff:
        tiff.write(stains(), metadata={"axes": "CYX"}, subifds=1, photometric="minisblack")
        tiff.write(stains()[..., ::2], subfiletype=1, photometric="minisblack")
        tiff.write(NOISE[..., :3], photometric="rgb")
    merged, photo = pages(tmp_path / "in.ome.tif")
    assert merged[:2] == [RED, GREEN] and np.array_equal(photo, NOISE[0, :, :3])
    notes = " ".join(convert(tmp_path / "in.ome.tif", "again.tif")[1].notes)
    assert "OME description" in notes and "smaller copies" in notes


def test_an_ome_channel_in_a_file_of_its_own_has_its_color(tmp_path):
    planes = "".join(
        f'<TiffData FirstC="{n}" IFD="0"><UUID FileName="{n}.tif">urn:{n}</UUID></TiffData>'
        for n in range(2)
    )
    xml = (
        '<OME UUID="urn:1"><Image><Pixels DimensionOrder="XYZCT" SizeC="2" SizeZ="1" SizeT="1">'
        f'<Channel/><Channel Color="{rgba(CYAN)}"/>{planes}</Pixels></Image></OME>'
    )
    tifffile.imwrite(tmp_path / "renamed.tif", stains()[1], description=xml, metadata=None)
    assert pages(tmp_path / "renamed.tif") == [[(0, 0, 0), CYAN, CYAN, (0, 0, 0)]]


def test_bands_with_no_color_are_channels(tmp_path):
    tifffile.imwrite(
        tmp_path / "in.tif", stains(), photometric="minisblack", planarconfig="separate"
    )
    assert pages(tmp_path / "in.tif")[0][:2] == [RED, GREEN]


@pytest.mark.parametrize(
    "name", ["planar-16", "planar-lzw-tiles", "float-lzw", "packed-12-bit", "reversed-bits"]
)
def test_deep_colors_are_read_however_they_are_stored(name):
    picture = read_picture(SAMPLES / f"{name}.tif")
    left, right = np.hsplit(picture, 2)
    assert (left == (200, 60, 50)).all() and (right == (70, 135, 55)).all()


@pytest.mark.parametrize(
    "storage", [{"rowsperstrip": 4}, {"tile": (16, 32), "compression": "zlib"}]
)
@pytest.mark.parametrize("planar", ["contig", "separate"])
@pytest.mark.parametrize("kind", ["LA", "RGB", "RGBA"])
@pytest.mark.parametrize(("dtype", "scale"), [("u1", 1), (">u2", 257), ("f4", 1 / 255)])
def test_every_sample_finds_its_pixel(tmp_path, storage, planar, kind, dtype, scale):
    codes = NOISE[..., : len(kind)]
    values = (codes * float(scale)).astype(dtype)
    tifffile.imwrite(
        tmp_path / "in.tif",
        np.moveaxis(values, 2, 0) if planar == "separate" else values,
        photometric="minisblack" if kind == "LA" else "rgb",
        planarconfig=planar,
        extrasamples=[2] if "A" in kind else None,
        **storage,
    )
    expected = codes[..., [0, 0, 0, 1]] if kind == "LA" else codes
    assert np.array_equal(tifffile.imread(convert(tmp_path / "in.tif", "out.tif")[0]), expected)


def test_three_gray_bands_keep_their_proportions(tmp_path):
    bands = np.array([[[200, 70]], [[60, 135]], [[50, 55]]], np.uint16) * np.uint16(257)
    tifffile.imwrite(tmp_path / "in.tif", bands, photometric="minisblack", planarconfig="separate")
    assert pages(tmp_path / "in.tif") == [[(200, 60, 50), (70, 135, 55)]]


def test_twelve_bits_in_sixteen_are_not_left_black(tmp_path):
    tifffile.imwrite(tmp_path / "in.tif", NOISE[..., :3] * np.uint16(16), photometric="rgb")
    output, report = convert(tmp_path / "in.tif", "out.png")
    assert np.abs(read_picture(output).astype(int) - NOISE[..., :3]).max() <= 1
    assert "from 0 to 4095" in report.notes[1]


def test_a_dark_page_among_bright_ones_stays_dark(tmp_path):
    stack = np.array([[[257]], [[65535]]], np.uint16)
    tifffile.imwrite(tmp_path / "in.tif", stack.repeat(8, axis=2), photometric="minisblack")
    assert [page[0] for page in pages(tmp_path / "in.tif")] == [(1, 1, 1), (255, 255, 255)]


def test_a_maps_overview_and_infrared_band_are_told(tmp_path):
    with tifffile.TiffWriter(tmp_path / "in.tif") as tiff:
        for step in (1, 2):
            tiff.write(
                NOISE[::step, ::step], photometric="rgb", extrasamples=[0], subfiletype=step - 1
            )
    output, report = convert(tmp_path / "in.tif", "out.tif")
    assert np.array_equal(tifffile.imread(output), NOISE[..., :3])
    assert len(report.notes) == 2 and "preview" in report.notes[0] and "channels" in report.notes[1]


@pytest.mark.parametrize("stated", [0, 7, 35_000_000])
@pytest.mark.parametrize(("dtype", "scale"), [("u1", 1), ("u2", 257)])
def test_misstated_lengths_of_plain_strips_do_no_harm(tmp_path, dtype, scale, stated):
    values = NOISE[..., :3].astype(dtype) * scale
    tifffile.imwrite(path := tmp_path / "in.tif", values, photometric="rgb", rowsperstrip=8)
    with tifffile.TiffFile(path, mode="r+b") as tiff:
        tiff.pages[0].tags["StripByteCounts"].overwrite([stated] * 3, dtype=4)
    assert np.array_equal(read_picture(path), NOISE[..., :3])
    path.write_bytes(path.read_bytes()[:2000])
    with pytest.raises(UserError, match="damaged"):
        read_picture(path)


def test_a_storage_tag_that_cannot_be_read_has_its_default(tmp_path):
    values = NOISE[..., :3] * np.uint16(257)
    options = {"photometric": "rgb", "compression": "zlib", "extratags": [(265, 3, 1, 1)]}
    tifffile.imwrite(path := tmp_path / "in.tif", values, byteorder="<", **options)
    fill_order_of_no_known_type = b"\x0a\x01\x63\0"
    path.write_bytes(path.read_bytes().replace(b"\x09\x01\3\0", fill_order_of_no_known_type, 1))
    assert np.array_equal(read_picture(path), NOISE[..., :3])


def test_an_unknown_compression_is_not_called_damage(tmp_path):
    tifffile.imwrite(path := tmp_path / "in.tif", NOISE[..., :3])
    with tifffile.TiffFile(path, mode="r+b") as tiff:
        tiff.pages[0].tags["Compression"].overwrite(34712)  # JPEG 2000
    with pytest.raises(UserError, match="kind of TIFF"):
        read_picture(path)
