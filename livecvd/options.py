"""The filter's options, declared once for the library, command line, window and settings file."""

import math
import re
import unicodedata
from collections.abc import Collection, Mapping
from dataclasses import dataclass, fields
from numbers import Integral, Real

from livecvd.color.deficiencies import DEFICIENCIES, MODELS
from livecvd.errors import OptionError, either
from livecvd.methods import GRAY_METHODS, METHODS

BACKENDS = ("auto", "cuda", "native", "numpy")
MAX_THREADS = 256
SHARE = "a number from 0 to 1, or a percentage such as 60%"

# "deuteranopia", "protanomaly", "tritanope" and the like all name their type.
_LONG_NAME = re.compile(r"(prot|deut|trit)(?:er)?an(?:op(?:ia|e|ic)|omal(?:y|ous))")
# Everyday names are answered, not accepted: someone who confuses greens may be protan or deutan.
_EVERYDAY_NAMES = {
    frozenset({"red"}): "weak red is protan",
    frozenset({"green"}): "weak green is deutan",
    frozenset({"blue"}): "weak blue is tritan",
    frozenset({"blue", "yellow"}): "blue-yellow is tritan",
    frozenset({"red", "green"}): "red-green is mostly deutan, and otherwise protan",
}
_PERCENTAGE = re.compile(r"([0-9]+\.?[0-9]*|\.[0-9]+) *%")


@dataclass(frozen=True)
class Options:
    """Creating one checks every value and puts it in its standard spelling."""

    deficiency: str = "deutan"
    method: str = "auto"
    severity: float = 1.0
    strength: float = 1.0
    simulate: bool = False
    model: str = "brettel"
    smoothing: float = 0.5
    backend: str = "auto"
    threads: int | None = None
    gray: str | None = None  # a gray conversion, which takes the place of `method`
    areas: bool = True  # whether each part of a screen has a table of its own; only `auto` does

    def __post_init__(self) -> None:
        for field in fields(self):
            object.__setattr__(self, field.name, checked(field.name, getattr(self, field.name)))
        if self.gray is None:
            served = {name: entry.deficiencies for name, entry in METHODS.items()}
            _require_cover("method", self.method, self.deficiency, served)
        _require_cover("model", self.model, self.deficiency, MODELS)

    @property
    def amount(self) -> float:
        """How much of the method's change is made. A gray conversion has no viewer to suit."""
        if self.gray or METHODS[self.method].fits_severity:
            return self.strength
        return self.strength * self.severity


def checked(name: str, value: object) -> object:
    """One option's value in its standard spelling; raises OptionError if it cannot be used."""
    match name:
        case "deficiency":
            return _deficiency(value)
        case "method":
            return _choice(name, value, METHODS)
        case "model":
            return _choice(name, value, MODELS)
        case "backend":
            return _choice(name, value, BACKENDS)
        case "gray":
            return None if value is None else _choice("gray method", value, GRAY_METHODS)
        case "severity" | "strength":
            return _share(name, value)
        case "smoothing":
            return _number(name, value, math.inf, "a time in seconds, 0 or more")
        case "simulate" | "areas":
            if value not in (True, False):
                raise OptionError(f"{name} must be true or false, not {value!r}")
            return bool(value)
        case "threads":
            return None if value is None else _thread_count(value)
    raise OptionError(f"there is no option {name!r}; use {either(f.name for f in fields(Options))}")


def _plain(typed: str) -> str:
    """Without case, margins, or the full-width forms that East Asian keyboards type."""
    return unicodedata.normalize("NFKC", typed).strip().lower()


def _deficiency(value: object) -> str:
    typed = _plain(str(value))
    if long := _LONG_NAME.fullmatch(typed):
        return f"{long[1]}an"
    if typed in DEFICIENCIES:
        return typed
    colors = frozenset(re.findall("red|green|blue|yellow", typed))
    advice = _EVERYDAY_NAMES.get(colors, "they are weak red, green and blue")
    raise OptionError(
        f"unknown deficiency {value!r}; use {either(DEFICIENCIES)}: {advice} "
        "('livecvd calibrate' finds yours)"
    )


def _share(name: str, value: object) -> float:
    percent = _PERCENTAGE.fullmatch(_plain(value)) if isinstance(value, str) else None
    if percent and float(percent[1]) <= 100:
        return float(f"{percent[1]}e-2")  # exactly the number that its decimal spelling gives
    return _number(name, value, 1, SHARE)


def _choice(name: str, value: object, choices: Collection[str]) -> str:
    if isinstance(value, str) and (spelled := _plain(value)) in choices:
        return spelled
    raise OptionError(f"unknown {name} {value!r}; use {either(choices)}")


def _number(name: str, value: object, highest: float, wanted: str) -> float:
    number = float(value) if isinstance(value, Real) and not isinstance(value, bool) else math.nan
    if not (math.isfinite(number) and 0 <= number <= highest):
        raise OptionError(f"{name} must be {wanted}, not {value!r}")
    return number


def _thread_count(value: object) -> int:
    count = int(value) if isinstance(value, Integral) and not isinstance(value, bool) else 0
    if not 1 <= count <= MAX_THREADS:
        raise OptionError(f"threads must be a whole number from 1 to {MAX_THREADS}, not {value!r}")
    return count


def _require_cover(
    kind: str, name: str, deficiency: str, covered: Mapping[str, tuple[str, ...]]
) -> None:
    if deficiency not in covered[name]:
        others = [other for other in covered if deficiency in covered[other] and other != "none"]
        raise OptionError(f"{kind} {name} does not cover {deficiency}; use {either(others)}")
