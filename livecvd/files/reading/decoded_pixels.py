"""Decoded frames of any pixel format and color space, as frames that the filter takes."""

import av
import numpy as np
from av.video.reformatter import ColorPrimaries, ColorRange, ColorTrc, VideoReformatter

from livecvd.backends import as_packed
from livecvd.color.spaces import Image
from livecvd.files.libav import ACCURATE, MATRIX_CODES, Keep, copy_alpha, plane, side_data
from livecvd.files.reading.profiles import FrameProfile
from livecvd.files.reading.tonemap import HDR_NAMES, WIDE_GAMUTS, ToneMap, stated_peak_nits
from livecvd.files.still import blended_over
from livecvd.frames.formats import DeepFrame, Frame, PackedFrame, Yuv420Frame
from livecvd.frames.table import Table, grid

# More of H.273's matrix coefficients.
_RGB, _FCC, _BT470BG, _SMPTE240M, _BT2020_CONSTANT_LUMINANCE = 0, 4, 5, 7, 10
_DOLBY_IPT = 15
_SAME_MATRIX = {_BT470BG: MATRIX_CODES["bt601"], _BT2020_CONSTANT_LUMINANCE: MATRIX_CODES["bt2020"]}
_MATRIX_NAMES = {code: name for name, code in MATRIX_CODES.items()}
_PLAIN_TABLE_SIZE = 33  # for 10-bit SDR, which needs no tone map: as fine as any method's table

# Near enough to sRGB to be filtered as they are. The output is tagged with them again.
_NEAR_PRIMARIES = (ColorPrimaries.BT470BG, ColorPrimaries.SMPTE170M)
_NEAR_TRANSFERS = (ColorTrc.IEC61966_2_1, ColorTrc.GAMMA22)


def settle_tags(frame: av.VideoFrame) -> None:
    """Fill in a missing matrix and range as players do: BT.709 for HD, and BT.601 below."""
    if frame.format.is_rgb or frame.format.has_palette:
        frame.colorspace, frame.color_range = _RGB, ColorRange.JPEG
        return
    matrix = _SAME_MATRIX.get(frame.colorspace, frame.colorspace)
    if matrix not in (*_MATRIX_NAMES, _FCC, _SMPTE240M):
        if frame.color_primaries == ColorPrimaries.BT2020 or frame.color_trc in HDR_NAMES:
            matrix = MATRIX_CODES["bt2020"]
        else:
            matrix = MATRIX_CODES["bt709" if frame.width >= 1280 or frame.height > 576 else "bt601"]
    frame.colorspace = matrix
    if frame.color_range == ColorRange.UNSPECIFIED:
        full = frame.format.name.startswith(("yuvj", "gray", "ya", "mono"))
        frame.color_range = ColorRange.JPEG if full else ColorRange.MPEG


def has_unknown_matrix(frame: av.VideoFrame) -> bool:
    """Of a frame whose tags have not been settled."""
    return frame.colorspace > _SMPTE240M and frame.colorspace not in (*_MATRIX_NAMES, *_SAME_MATRIX)


def lacks_base_layer(frame: av.VideoFrame) -> bool:
    """Dolby Vision's profile 5 has no HDR10 or HLG picture; shown as one it is green and purple."""
    untagged = frame.color_trc == ColorTrc.UNSPECIFIED
    return frame.colorspace == _DOLBY_IPT or (untagged and "DOVI_RPU_BUFFER" in side_data(frame))


def has_alpha(frame: av.VideoFrame) -> bool:
    return frame.format.has_palette or any(c.is_alpha for c in frame.format.components)


class PixelConverter:
    """4:2:0 video passes without a copy, and the rest becomes RGB. The first frame sets the way.

    With `keeps_alpha`, a BGRA frame's fourth byte counts. Otherwise frames are laid on the
    background, and `flattened` tells whether that has hidden anything.
    """

    def __init__(
        self, first: av.VideoFrame, keep: Keep, background: int, profile: bytes | None
    ) -> None:
        self.keeps_alpha, self.flattened = keep.alpha and has_alpha(first), False
        self._background, self._keeps_deep = background, keep.deep
        self._reformatter = VideoReformatter()
        self._tone_maps: dict[tuple[int, int], ToneMap] = {}
        self._unchanged = Table(grid(_PLAIN_TABLE_SIZE).srgb)
        self.hdr: str | None = None
        primaries, transfer = first.color_primaries, first.color_trc
        overruled = primaries in WIDE_GAMUTS or transfer in HDR_NAMES
        self.profile = FrameProfile(None if overruled else profile)
        keep_gamut = keep.gamut and primaries in WIDE_GAMUTS and transfer not in HDR_NAMES
        kept = keep_gamut or (primaries in _NEAR_PRIMARIES and not self.profile.changes_colors)
        self.primaries = primaries if kept else ColorPrimaries.BT709
        self.transfer = transfer if transfer in _NEAR_TRANSFERS else ColorTrc.BT709

    def __call__(self, frame: av.VideoFrame) -> Frame:
        tone_map = self._tone_map(frame)
        if planar := self._in_its_planes(frame, tone_map):
            return planar
        if not has_alpha(frame):
            return PackedFrame(self._srgb(frame, tone_map))
        packed = self._reformat(frame, "bgra")
        if frame.format.name.startswith("yuva"):
            copy_alpha(frame, packed)
        bgra = plane(packed, 0, channels=4)
        if tone_map or self.profile.changes_colors:
            bgra = np.dstack([self._srgb(frame, tone_map)[..., ::-1], bgra[..., 3]])
        if not self.keeps_alpha and bgra[..., 3].min() < 255:
            self.flattened = True
            return PackedFrame(blended_over(bgra[..., :3], bgra[..., 3], self._background), "bgr")
        return PackedFrame(bgra, "bgra")

    def _in_its_planes(self, frame: av.VideoFrame, tone_map: ToneMap | None) -> Frame | None:
        if frame.colorspace not in _MATRIX_NAMES or self.profile.changes_colors:
            return None
        matrix, full = _MATRIX_NAMES[frame.colorspace], frame.color_range == ColorRange.JPEG
        if frame.format.name in ("yuv420p", "yuvj420p") and not tone_map:
            y, u, v = (plane(frame, index) for index in range(3))
            return Yuv420Frame(y, u, v, matrix, full)
        if frame.format.name == "yuv420p10le":
            y, u, v = (plane(frame, index, np.uint16) for index in range(3))
            deep = DeepFrame(y, u, v, matrix, full, tone_map.table if tone_map else self._unchanged)
            return deep if self._keeps_deep else as_packed(deep)
        return None

    def _srgb(self, frame: av.VideoFrame, tone_map: ToneMap | None) -> Image:
        if tone_map:
            return tone_map(frame)
        rgb = plane(self._reformat(frame, "rgb24"), 0, channels=3)
        return self.profile.to_srgb(rgb) if self.profile.changes_colors else rgb

    def _reformat(self, frame: av.VideoFrame, name: str) -> av.VideoFrame:
        return self._reformatter.reformat(
            frame, format=name, dst_color_range=ColorRange.JPEG, interpolation=ACCURATE
        )

    def _tone_map(self, frame: av.VideoFrame) -> ToneMap | None:
        transfer, primaries = frame.color_trc, frame.color_primaries
        if transfer in HDR_NAMES:
            self.hdr = HDR_NAMES[transfer]
            if primaries == ColorPrimaries.UNSPECIFIED:
                primaries = ColorPrimaries.BT2020
        elif primaries == self.primaries or primaries not in WIDE_GAMUTS:
            if transfer != ColorTrc.LINEAR:
                return None
            primaries = ColorPrimaries.BT709  # only the curve changes
        if (transfer, primaries) not in self._tone_maps:
            tone_map = ToneMap(transfer, primaries, stated_peak_nits(frame))
            self._tone_maps[transfer, primaries] = tone_map
        return self._tone_maps[transfer, primaries]
