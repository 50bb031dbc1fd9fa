"""The viewer that `auto` is fitted to, and the two color spaces that it works in.

*Opponent* coordinates are CIELAB built on the viewer's cones: lightness, a hidden chroma that runs
along the confusion lines, and the chroma that is seen. For protan and deutan, hidden is redder and
seen is yellower. For tritan, hidden is yellower and seen is redder.

*Uniform* coordinates are CIELAB squeezed so that distances are close to CIEDE2000.
"""

from dataclasses import astuple, dataclass
from functools import cached_property

import numpy as np

from livecvd.color.simulation import LMS_FROM_LINEAR_RGB, Viewer, viewer
from livecvd.color.spaces import (
    RELATIVE_XYZ_FROM_LINEAR_RGB,
    Floats,
    Planes,
    compress,
    expand,
    linear_rgb_to_lab,
    smoothstep,
    srgb_to_linear_rgb,
    transform,
)
from livecvd.methods.auto import native

LIGHTNESS, HIDDEN, SEEN = range(3)
# x / √(1 + ease · x) is close to the integral of CIEDE2000's 1 / S_L or 1 / S_C.
LIGHTNESS_EASE, CHROMA_EASE = 0.015, 0.062
A_STRETCH = 1.17
BLUE_SHEAR = 0.42  # a* grows as a blue deepens, which CIEDE2000 discounts
_BRETTEL_FROM = 0.8  # the severity at which Machado's model starts to give way to Brettel's


class Views:
    """Some colors in every space that the goals need, as the rows of one array."""

    def __init__(self, rows: Floats) -> None:
        self._rows, self.opponent = rows, rows[:3]
        self.normal, self.viewed = rows[3:6], rows[6:9]  # uniform: to normal vision, to the viewer
        self.lightness = rows[9]  # L*, to the viewer

    def ends_in_order(self, first: int) -> "Views":
        """Those from `first` on, as 2 × n ends of links. It swaps them so the lighter leads."""
        ends = self._rows[:, first:].reshape(len(self._rows), 2, -1)
        ends[:] = np.where(ends[-1, 0] >= ends[-1, 1], ends, ends[:, ::-1])
        return Views(ends)


@dataclass(frozen=True, eq=False)
class Eye:
    deficiency: str
    to_f: Floats  # opponent coordinates to the cones' cube roots, less black's
    to_rgb: Floats  # the cones to linear RGB
    viewer: Viewer

    @classmethod
    def of(cls, deficiency: str, severity: float) -> "Eye":
        x, y, z = RELATIVE_XYZ_FROM_LINEAR_RGB
        lms = LMS_FROM_LINEAR_RGB / LMS_FROM_LINEAR_RGB.sum(axis=1, keepdims=True)
        if deficiency == "tritan":
            cones, scales = (y, z, y + lms[0] - lms[1]), (-200, 500)
        else:
            kept = lms[1 if deficiency == "protan" else 0]
            # Half of X − Y keeps the row positive for every color; its scale is twice a*'s.
            cones, scales = (kept, kept + 0.5 * (x - y), z), (1000, -200)
        to_f = np.diag(1 / np.array([116, *scales]))
        to_f[:, LIGHTNESS] = 1 / 116
        return cls(deficiency, to_f, np.linalg.inv(cones), _blended_viewer(deficiency, severity))

    def opponent(self, linear_rgb: Planes) -> Planes:
        to_cones, from_f = self._inverses
        return transform(from_f, compress(transform(to_cones, linear_rgb)) - 4 / 29)

    def views(self, srgb: Planes) -> Views:
        linear_rgb = srgb_to_linear_rgb(np.ascontiguousarray(srgb, np.float32))
        if native.BUILT:
            rows = np.empty((10, srgb.shape[1]), np.float32)
            native.analysis.view(self.matrices, self._inverses, linear_rgb, rows, native.AVX2)
            return Views(rows)
        normal, viewed = linear_rgb_to_lab(linear_rgb), self.viewer.lab(linear_rgb)
        parts = self.opponent(linear_rgb), uniform(normal), uniform(viewed), viewed[0]
        return Views(np.vstack(parts, dtype=np.float32))

    @cached_property
    def _inverses(self) -> Floats:
        return np.linalg.inv([self.to_rgb, self.to_f]).astype(np.float32)

    @cached_property
    def matrices(self) -> Floats:
        """For the C code, in the order of its `Eye`."""
        seen_by = self.viewer
        parts = self.to_f, self.to_rgb, seen_by.matrix, seen_by.side, seen_by.fold
        return np.concatenate([*parts, RELATIVE_XYZ_FROM_LINEAR_RGB], None).astype(np.float32)

    def linear_rgb(self, opponent: Planes) -> Planes:
        """It may lie outside the gamut."""
        return transform(self.to_rgb, expand(transform(self.to_f, opponent) + 4 / 29))


def uniform(lab: Planes) -> Planes:
    from_middle, a, b = lab[0] - 50, lab[1], lab[2]
    ease = 1 / np.sqrt(1 + CHROMA_EASE * np.sqrt(a * a + b * b + 1e-4))
    lightness = from_middle / np.sqrt(1 + LIGHTNESS_EASE * np.abs(from_middle))
    return np.array([lightness, A_STRETCH * ease * (a + BLUE_SHEAR * np.minimum(b, 0)), ease * b])


def _blended_viewer(deficiency: str, severity: float) -> Viewer:
    """The models differ at severity 1, so a switch between them would make the colors jump."""
    share = float(smoothstep(np.array(severity), _BRETTEL_FROM, 1))
    matrix, other, side = astuple(viewer(deficiency))
    milder = (1 - share) * viewer(deficiency, severity, "machado").matrix
    return Viewer(share * matrix + milder, share * other + milder, side)
