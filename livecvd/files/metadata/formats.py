"""Finding all that a picture file holds besides its pixels. What is not known is still named."""

import io
import re
import struct
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

import numpy as np
import PIL.Image

from livecvd.files.metadata import chunks, tags
from livecvd.files.metadata.contents import GAIN_MAP, LAYERS, PREVIEW, Metadata, Text
from livecvd.files.metadata.directory import Directory
from livecvd.files.metadata.losses import printable
from livecvd.files.reading.boxes import boxes

PNG_TEXTS = (b"tEXt", b"zTXt", b"iTXt")
# The pixels, how they are shown, and when they were last changed.
_PNG_PICTURE = b"IHDR PLTE IDAT IEND tRNS iCCP sRGB cICP gAMA cHRM mDCV cLLI mDCv cLLi sBIT pHYs"
_PNG_PICTURE += b" acTL fcTL fdAT hIST sPLT tIME iDOT"
_PNG_NAMES = {b"bKGD": "the background color", b"caBX": "the content credentials (C2PA)"}
_PNG_NAMES |= dict.fromkeys((b"mkBF", b"mkTS", b"mkBS", b"mkBT"), LAYERS)  # Fireworks
_SRGB_CHROMATICITIES = (31270, 32900, 64000, 33000, 30000, 60000, 15000, 6000)
_RAW_PROFILE = rb"\n.*\n *\d+\n((?:[0-9a-f]{2}\n?)*+)\s*"
_MOST_TEXT = 60 << 20  # unpacked; Pillow opens no PNG that has over 64 MB
_WEBP_PICTURE = b"VP8  VP8L VP8X ALPH ANIM ANMF ICCP"
_JPEG_PICTURE = (b"JFIF\0", b"ICC_PROFILE\0", b"Adobe", b"MPF\0", b"AVI1")
_JPEG_NAMES = {
    b"JFXX": PREVIEW,
    b"JP": "the content credentials (C2PA)",
    b"http://ns.adobe.com/xmp/extension/": "the extended XMP data",
    b"urn:iso:std:iso:ts:21496": GAIN_MAP,
}
_GIF_PICTURE = (b"NETSCAPE", b"ANIMEXTS", b"ICCRGBG1")
_MP_ENTRIES = 0xB002
_VIDEO = re.compile(rb"ftyp(mp4[12]|isom|qt  )\0")  # a phone's motion photo ends in an MP4
_MOTION = "the video of the motion photo"


def of_image(path: Path, image: PIL.Image.Image) -> Metadata:
    """Of the picture that is open from this file, which is not a TIFF."""
    found = Metadata()
    if reader := _READERS.get(image.format or ""):
        reader(found, path.read_bytes(), image)
    # For a JPEG that states none, Pillow makes one up.
    if "jfif_unit" in image.info or image.format not in ("JPEG", "MPO"):
        with suppress(KeyError, TypeError, ValueError):
            across, down = map(float, image.info["dpi"])
            if (
                image.info.get("jfif_unit") != 0
                and 1 < min(across, down) <= max(across, down) < 1e9
            ):
                found.dpi = across, down
    found.dpi = found.dpi or tags.dpi(found.directory)
    shape = image.info.get("aspect") or image.info.get("jfif_density")
    if shape and shape[0] != shape[1] and not found.dpi:
        found.others.append("the shape of the pixels, which are not square")
    return found


def of_tiff_page(directory: Directory) -> Metadata:
    found = Metadata(dpi=tags.dpi(directory))
    found.add_directory(directory)
    return found


def _png(found: Metadata, data: bytes, image: PIL.Image.Image) -> None:
    seen, room = {}, _MOST_TEXT
    for kind, content in chunks.png_chunks(data):
        seen[kind] = content
        if kind in PNG_TEXTS:
            room -= _png_text(found, kind, bytes(content), room)
        elif kind == b"eXIf":
            found.add_exif(bytes(content))
        elif kind not in _PNG_PICTURE:
            _name(found, "PNG chunk", kind, content, _PNG_NAMES.get(kind))
    gamma = int.from_bytes(seen.get(b"gAMA", b"")) or 45455
    stated = seen.get(b"cHRM", b"")
    far = (
        len(stated) == 32 and abs(np.frombuffer(stated, ">i4") - _SRGB_CHROMATICITIES).max() > 1000
    )
    if (far or abs(gamma - 45455) > 1000) and not seen.keys() & {b"iCCP", b"sRGB", b"cICP"}:
        found.others.append("the gamma and primaries (gAMA, cHRM), and took the colors for sRGB")


def _png_text(found: Metadata, kind: bytes, content: bytes, room: int) -> int:
    """Gives the room that it takes."""
    key, _, rest = content.partition(b"\0")
    language, is_packed = None, kind == b"zTXt"
    if kind == b"iTXt":
        *fields, text = rest[2:].split(b"\0", 2)
        language, is_packed, rest = b"\0".join([*fields, b"", b""][:2]), rest[:1] == b"\1", text
    value = chunks.inflated(rest[kind == b"zTXt" :], room) if is_packed else rest
    # ImageMagick writes other formats' blocks so: a name, a length, and then hexadecimal digits.
    block = key.removeprefix(b"Raw profile type ").lower() if key.startswith(b"Raw ") else None
    if value is None or len(value) > room or block in (b"icc", b"icm"):
        found.others.append(f"the text {printable(key)}")
        return 0
    if key == chunks.PNG_XMP:
        found.add_xmp(value)
    elif block in (b"exif", b"app1", b"xmp") and (digits := re.fullmatch(_RAW_PROFILE, value)):
        add = found.add_xmp if block == b"xmp" else found.add_exif
        add(bytes.fromhex(digits[1].decode()))
    else:
        found.texts.append(Text(key, value, language))
    return len(value)


def _jpeg(found: Metadata, data: bytes, image: PIL.Image.Image) -> None:
    exif, photoshop = list[bytes](), b""
    # Cameras list mere previews in the index of further pictures (CIPA DC-007).
    further = [e["Attribute"]["MPType"] for e in getattr(image, "mpinfo", {}).get(_MP_ENTRIES, ())]
    more = "the JPEG's further pictures, such as a gain map or a second view"
    found.others += [PREVIEW if "Thumbnail" in kind else more for kind in further[1:]]
    for kind, view in chunks.jpeg_segments(data):
        content = bytes(view)
        if kind == chunks.AFTER_THE_END:
            if _VIDEO.search(content):
                found.others.append(_MOTION)
            elif not further[1:]:
                _name(found, "", kind, view)
        elif kind == chunks.JPEG_COMMENT:
            found.add_comment(content)
        elif kind == chunks.APP1 and content.startswith(chunks.JPEG_EXIF[:5]):
            if not exif or content[6:8] in (b"II", b"MM"):
                exif.append(b"")
            exif[-1] += content[6:]  # a long block goes on in the next segment
        elif kind == chunks.APP1 and content.startswith(chunks.JPEG_XMP):
            found.add_xmp(content.removeprefix(chunks.JPEG_XMP))
        elif kind == chunks.APP13 and content.startswith(chunks.JPEG_PHOTOSHOP):
            photoshop += content.removeprefix(chunks.JPEG_PHOTOSHOP)
        elif b"\xe0" <= kind <= b"\xef" and not content.startswith(_JPEG_PICTURE):
            known = next((v for k, v in _JPEG_NAMES.items() if content.startswith(k)), None)
            label = re.match(rb"([\w ]{3,20}\b)?", content)
            title = b"APP%d %s" % (kind[0] - 0xE0, label[0] if label else b"")
            _name(found, "JPEG segment", title, view, known)
    for block in exif:
        found.add_exif(block)
    found.add_photoshop(photoshop)


def _webp(found: Metadata, data: bytes, _: PIL.Image.Image) -> None:
    for kind, content in chunks.riff_chunks(data):
        if kind == b"EXIF":
            found.add_exif(bytes(content))
        elif kind == b"XMP ":
            found.add_xmp(bytes(content))
        elif kind not in _WEBP_PICTURE:
            _name(found, "WebP chunk", kind, content)


def _gif(found: Metadata, data: bytes, _: PIL.Image.Image) -> None:
    for kind, content in chunks.gif_extensions(data):
        if kind == chunks.GIF_COMMENT:
            found.add_comment(content)
        elif kind == chunks.GIF_APPLICATION and not content.startswith(_GIF_PICTURE):
            _name(found, "GIF extension", content[:8], memoryview(content))


def _heif(found: Metadata, data: bytes, image: PIL.Image.Image) -> None:
    info = image.info
    exif = info.get("exif") or b""
    # Pillow recodes an AVIF's tags if it is turned, so they are taken from the file.
    start = re.search(rb"(?:Exif\0\0|\0{4})(?=II\*\0|MM\0\*)", data) if exif else None
    found.add_exif(data[start.end() :] if start and image.format == "AVIF" else exif)
    found.add_xmp(info.get("xmp") or b"")
    extra = list(info.get("aux", ())) + ["gainmap"] * (b"tmap" in data[:64])
    found.others += [GAIN_MAP if "gainmap" in n else f"the further picture {n}" for n in extra]
    found.others += [f"the {block['type']} data" for block in info.get("metadata", ())]
    found.others += ["the depth map"] * bool(info.get("depth_images"))
    found.others += [PREVIEW] * bool(info.get("thumbnails"))
    found.others += [_MOTION] * bool(image.format == "HEIF" and _VIDEO.search(data))


def _psd(found: Metadata, data: bytes, image: PIL.Image.Image) -> None:
    start = 34 + int.from_bytes(data[26:30])
    end = start + int.from_bytes(data[start - 4 : start])
    found.add_photoshop(data[start:end])
    found.others += [LAYERS] * any(data[end + 4 : end + 8] if any(data[end : end + 4]) else b"")
    if int.from_bytes(data[12:14]) > len(image.getbands()):
        found.others.append("the further channels, such as masks")


def _jpeg2000(found: Metadata, data: bytes, image: PIL.Image.Image) -> None:
    found.add_comment(image.info.get("comment", b""))
    with suppress(struct.error):
        for kind, (start, end) in boxes(io.BytesIO(data)) if data[4:8] == b"jP  " else ():
            if kind not in b"jP   ftyp jp2h jp2c rreq":
                _name(found, "JPEG 2000 box", kind, memoryview(data)[start:end])


def _ppm(found: Metadata, data: bytes, _: PIL.Image.Image) -> None:
    head = re.match(rb"P.(?:(?:\s|#.*)+\d+){2}", data)
    for line in re.findall(rb"# ?(.+)", head[0] if head else b""):
        found.add_comment(line)


def _name(
    found: Metadata, part: str, kind: bytes, content: memoryview, words: str | None = None
) -> None:
    if kind != chunks.AFTER_THE_END:
        found.others.append(words or f"the {part} {printable(kind)}")
    elif bytes(content).strip(b"\0\xff\r\n "):
        found.others.append("the data that follows the picture")


_READERS: dict[str, Callable[[Metadata, bytes, PIL.Image.Image], None]] = {
    **{"PNG": _png, "JPEG": _jpeg, "MPO": _jpeg, "WEBP": _webp, "GIF": _gif, "PSD": _psd},
    **{"HEIF": _heif, "AVIF": _heif, "JPEG2000": _jpeg2000, "PPM": _ppm},
}
