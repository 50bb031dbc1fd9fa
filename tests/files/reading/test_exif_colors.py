"""Color spaces that only the tags state."""

import PIL.Image
import pytest
from PIL.ExifTags import IFD, Base

import livecvd
from livecvd.files.reading.picture import read_picture
from tests.media import SAMPLES, convert, display_p3

RED = (200, 60, 50)
FROM_ADOBE, FROM_P3 = (231, 57, 46), (217, 42, 39)  # by the matrices of CSS Color 4
D65, ADOBE, P3 = (
    (0.3127, 0.329),
    (0.64, 0.33, 0.21, 0.71, 0.15, 0.06),
    (0.68, 0.32, 0.265, 0.69, 0.15, 0.06),
)


@pytest.mark.parametrize("ending", [".jpg", ".tif"])
def test_a_cameras_adobe_rgb_is_converted_once(tmp_path, ending):
    output = convert(SAMPLES / "adobe-rgb.jpg", tmp_path / f"out{ending}")[0]
    picture = read_picture(output)
    assert picture[40, 24].tolist() == pytest.approx(FROM_ADOBE, abs=3)
    assert picture[40, 72].tolist() == pytest.approx((0, 136, 44), abs=3)
    assert b"R03" not in output.read_bytes()


@pytest.mark.parametrize("ending", [".jpg", ".png", ".webp", ".tif"])
@pytest.mark.parametrize(
    ("main", "photo", "profile", "shown"),
    [
        ({}, {Base.ColorSpace: 2}, None, FROM_ADOBE),
        ({318: D65, 319: ADOBE}, {Base.ColorSpace: 65535, Base.Gamma: 2.2}, None, FROM_ADOBE),
        ({318: D65, 319: P3}, {}, None, FROM_P3),
        ({}, {Base.Gamma: 1.0}, None, (229, 133, 122)),  # sRGB's curve, by hand
        ({}, {Base.ColorSpace: 2}, display_p3(), FROM_P3),
        ({318: D65, 319: (0.64, 0.33, 0.3, 0.6, 0.15, 0.06)}, {}, None, RED),
        ({319: ADOBE}, {Base.ColorSpace: 1}, None, RED),
        ({319: (0.3,) * 6}, {Base.ColorSpace: 65535}, None, RED),
    ],
    ids=["2", "primaries", "p3", "linear", "profile first", "srgb", "srgb first", "nonsense"],
)
def test_other_ways_to_state_one(tmp_path, ending, main, photo, profile, shown):
    exif = PIL.Image.Exif()
    exif.update(main | ({IFD.Exif: photo} if photo else {}))
    options = {"exif": exif.tobytes(), "icc_profile": profile, "lossless": True, "quality": 100}
    if ending == ".tif":
        del options["quality"]
    PIL.Image.new("RGB", (16, 16), RED).save(tmp_path / f"in{ending}", **options)
    output = convert(tmp_path / f"in{ending}", "out.png")[0]
    assert read_picture(output)[8, 8].tolist() == pytest.approx(shown, abs=2)


def test_the_library_converts_a_pillow_image_once_too():
    with PIL.Image.open(SAMPLES / "adobe-rgb.jpg") as image:
        once = livecvd.recolor(image, "deutan", method="none")
    twice = livecvd.recolor(once, "deutan", method="none")
    assert twice.getpixel((24, 40)) == once.getpixel((24, 40)) == pytest.approx(FROM_ADOBE, abs=3)
    assert twice.getexif()[Base.Make] == "Cam"
