"""The family of color maps that `auto` chooses from: a shift in opponent coordinates at each knot.

A field is kept as *slopes*. Along the hidden axis, the middle knot holds its shift, and each other
knot holds its step from the one nearer the middle. What `auto` promises is then a bound on each
number, which holds whatever the picture, and in any blend of two fields. Each color's shift
is then *limited*, so that clear blues and yellows, skin and pale greens keep their character.
"""

from functools import cache, lru_cache

import numpy as np

from livecvd.color.deficiencies import RED_GREEN
from livecvd.color.spaces import Colors, Floats, Planes, linear_rgb_to_srgb, smoothstep
from livecvd.methods.auto import native
from livecvd.methods.auto.eye import HIDDEN, LIGHTNESS, SEEN, Eye
from livecvd.methods.lattice import Lattice, Stencil

# The knots are closer near gray, where the eye is keener.
_KNOTS = {
    LIGHTNESS: np.array([0, 30, 55, 80, 100]),
    SEEN: np.array([-110, -45, -15, 0, 15, 45, 100]),
    HIDDEN: np.array([-110, -50, -24, -9, 0, 9, 24, 50, 110]),
}
SHAPE = tuple(map(len, _KNOTS.values()))
LATTICE = Lattice((1, 1, 1), (0, 0, 0), SHAPE)
CHANNELS = 4  # the three coordinates, and one of padding for the C code's vectors
_FULL = (*SHAPE, CHANNELS)
_FLAT = SHAPE[0] * SHAPE[1], SHAPE[2] * CHANNELS  # the shape of slopes and of fields
_MIDDLE = SHAPE[2] // 2
_WIDTHS = np.insert(np.diff(_KNOTS[HIDDEN]), _MIDDLE, 0)  # of each step

# For each unit of hidden chroma, the seen chroma that a fit starts by adding.
_START = {"protan": 1.25, "deutan": 1.25, "tritan": 0.25}
# Plates are best reached from a bold start. From there a pale green can get stuck on its way
# across white, so pages are best reached from a timid one.
_BOLDNESS = 1.0, 0.1, 0.5
_STEEPEST_LIGHTNESS = 0.25  # L* for a unit of hidden chroma; more puts ridges in gradients
_STEEPEST_SEEN = 2.3  # likewise; more makes noise grow
_MIDDLE_LEEWAY = 9  # the most that a color with no hidden chroma changes in L*, or gains in yellow
_MOST_FADING = 0.3  # of hidden chroma, which buys room in the gamut; a green stays a green
_STIFFNESS = 30, 14, 4, 4  # of each channel: a bend in lightness shows most
_TENSION = 0.2  # the weight of a slope, beside that of a bend

# The limits on each color's own shift. Blue may lose less, since the gamut takes more from it.
_MOST_LOST, _MOST_BLUE_LOST = 0.28, 0.15
# Hidden over seen chroma, at the hues of pure yellow and of the yellowest dark skin.
_YELLOW_HUE, _SKIN_HUE = -0.28, 0.3
_BLUE_HUES = (35, 65), (0.95, 0.3)  # and of pure blue, from one L* to another
_SKIN_CHROMA = 28  # the most seen chroma in a face; a dull orange may lose what it has beyond
_OPENING = 6  # how fast a limit widens past those hues
_PALE = 62, 80  # L*
_DEEPENING = 15  # the most that a pale color gains in green
_SOFTENING, _TO_BLUE = 0.85, 30  # a share of hidden chroma, by this much blue; as in steps.h
_CLEAR = 90, 115  # L* and half the seen chroma, from olive to a clear yellow
_BLUEST = 1.5  # the most blue chroma for each L* below white
_SLACK = 1  # so that no limit has a corner at gray


def _sums() -> Floats:
    step, knot = np.indices((SHAPE[2],) * 2) - _MIDDLE
    between = (step * knot > 0) & (np.abs(step) <= np.abs(knot))
    return np.kron(between * np.sign(step) + (step == 0), np.eye(CHANNELS)).astype(np.float32)


def _roughness(knots: Floats) -> Floats:
    """Twice the quadratic form of the mean squared bend, and of a little of the slope."""
    slope = np.diff(np.eye(len(knots)), axis=0) / np.diff(knots)[:, None]
    bend = np.diff(slope, axis=0)
    return (2 * (bend.T @ bend + _TENSION * slope.T @ slope) / np.prod(SHAPE)).astype(np.float32)


SUMS = _sums()  # field = slopes @ SUMS
ROUGHNESS = [_roughness(knots) for knots in _KNOTS.values()]


def starts(deficiency: str, severity: float) -> list[Floats]:
    slopes = np.zeros(_FULL, np.float32)
    slopes[..., SEEN] = severity * _START[deficiency] * _WIDTHS
    return [boldness * slopes.reshape(_FLAT) for boldness in _BOLDNESS]


@cache
def rules(deficiency: str, lightens: bool) -> Floats:
    """Four values for each slope: its least, its most, its pace in a descent, and its stiffness."""
    low, high, pace, stiffness = all_four = np.zeros((4, *_FULL), np.float32)
    low[:], high[:], stiffness[:] = -np.inf, np.inf, _STIFFNESS
    pace[:] = np.where(_WIDTHS, np.sqrt(_WIDTHS / 15), 1)[:, None]
    high[..., LIGHTNESS] = np.where(_WIDTHS, _STEEPEST_LIGHTNESS * _WIDTHS, _MIDDLE_LEEWAY)
    low[..., LIGHTNESS] = -high[..., LIGHTNESS]
    # Lightness goes only one way along a confusion line, so that a gradient gets no ridge.
    (low if lightens else high)[:, :, _WIDTHS > 0, LIGHTNESS] = 0
    if deficiency in RED_GREEN:  # redder always gains yellow, so that the viewer can learn it
        low[:, :, _WIDTHS > 0, SEEN] = 0
        low[:, :, _WIDTHS > 0, HIDDEN] = -_MOST_FADING * _WIDTHS[_WIDTHS > 0]
        high[..., SEEN] = np.where(_WIDTHS, _STEEPEST_SEEN * _WIDTHS, _MIDDLE_LEEWAY)
    grays = np.s_[:, _KNOTS[SEEN] == 0, _MIDDLE]
    low[grays] = high[grays] = 0
    return all_four.reshape(4, *_FLAT)


def located(opponent: Planes, deficiency: str) -> Floats:
    """11 × n: the places on `LATTICE`, the opponent coordinates, and the limits of the shift."""
    places = (np.interp(opponent[k], knots, np.arange(len(knots))) for k, knots in _KNOTS.items())
    return np.array([*places, *opponent, *_limits(opponent, deficiency)], np.float32)


def _limits(opponent: Planes, deficiency: str) -> tuple[Floats, ...]:
    """The least and the most shift in hidden chroma, and then in seen chroma.

    Last is how much of its green a pale color gives up on its way to blue, or it would be neon.
    """
    lightness, hidden, seen = opponent
    warm, cool = np.maximum(seen, 0), np.maximum(-seen, 0)
    green, pale = np.maximum(-hidden, 0), smoothstep(lightness, *_PALE)
    # Skin keeps its red, and a pale green gets little greener, which would make it neon.
    least_hidden = -_MOST_LOST * (hidden + green) - np.minimum(2 * green + cool, _DEEPENING)
    least_hidden -= (1 - pale) * (2 * green + cool)
    if deficiency not in RED_GREEN:  # the same two, though the axes change places
        least, free = -_MOST_LOST * warm - _OPENING * (green + (1 - pale) * cool), warm + np.inf
        return least_hidden - _SLACK, free, least - _SLACK, free, 0 * green
    # Yellow stays in skin and in clear yellows. Olive may lose it, and dull orange its excess.
    clear = smoothstep(lightness + seen / 2, *_CLEAR)
    hue = _YELLOW_HUE + (_SKIN_HUE - _YELLOW_HUE) * (1 - clear) * (1 - 0.75 * pale)
    greener = np.maximum(warm * hue - hidden, 0)
    kept = (1 - _MOST_LOST) * (warm - (1 - clear) * np.maximum(warm - _SKIN_CHROMA, 0))
    least = kept - warm - _OPENING * (greener + cool)
    # The gamut has no light blues, and would clip one to cyan.
    least = np.maximum(least, np.minimum(_BLUEST * (lightness - 103) - seen, 0))
    # Pure blue, and all that is greener, turns neither gray nor purple. Purple may lose its blue.
    purple = np.maximum(hidden - np.interp(lightness, *_BLUE_HUES) * cool, 0)
    most = _MOST_BLUE_LOST * cool + _OPENING * (purple + warm)
    most_hidden = most + green - (_OPENING - _MOST_LOST) * clear * warm
    bounds = least_hidden - _SLACK, most_hidden + _SLACK, least - _SLACK, most + _SLACK
    return *bounds, pale * (_SOFTENING * green + np.minimum(2 * green, _DEEPENING))


def read(field: Floats, stencil: Stencil) -> Planes:
    at_corners = field.reshape(-1, CHANNELS).take(stencil.nodes, axis=0)
    return np.array([np.einsum("kn,kn->n", at_corners[..., k], stencil.weights) for k in range(3)])


def limited(shift: Planes, points: Floats) -> Planes:
    """For points as from `located`."""
    lightness, hidden, seen = shift
    least_hidden, most_hidden, least_seen, most_seen, softening = points[6:]
    seen = seen.clip(least_seen, most_seen)
    blue = -(seen + np.maximum(points[5], 0))
    least_hidden = least_hidden + softening * (blue / _TO_BLUE).clip(0, 1)
    return np.array([lightness, hidden.clip(least_hidden, most_hidden), seen])


def shifts(points: Floats, slopes: Floats) -> Planes:
    return limited(read(slopes @ SUMS, LATTICE.stencil(points[:3])), points)


def recolored(colors: Colors, slopes: Floats, eye: Eye) -> Planes:
    return recolored_at(_located(colors, eye), slopes, eye)


def recolored_at(points: Floats, slopes: Floats, eye: Eye) -> Planes:
    """New sRGB values, for points as from `located`."""
    points = np.ascontiguousarray(points)
    if not native.BUILT:
        return linear_rgb_to_srgb(eye.linear_rgb(points[3:6] + shifts(points, slopes)))
    srgb, field = np.empty((3, points.shape[1]), np.float32), (slopes @ SUMS).astype(np.float32)
    native.analysis.recolor(eye.matrices, points, SHAPE, field, srgb, native.AVX2)
    return srgb


@lru_cache(maxsize=2)
def _located(colors: Colors, eye: Eye) -> Floats:
    return located(eye.opponent(colors.linear_rgb), eye.deficiency)
