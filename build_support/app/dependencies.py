"""The Python packages that belong in an app, of all those that are installed."""

from importlib import metadata
from importlib.metadata import Distribution
from pathlib import Path

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from build_support.app import INSTALL, BuildError


def installed(name: str) -> Distribution:
    """From a wheel. A build leaves an egg-info in the checkout, which lists no license files."""
    for found in metadata.distributions(name=name):
        if found.read_text("WHEEL"):
            return found
    raise BuildError(f"{name} is not installed; {INSTALL}")


def required(name: str = "livecvd") -> dict[str, Distribution]:
    """That package and all that it needs on this system, with none of its extras."""
    found: dict[str, Distribution] = {}
    waiting = [Requirement(name)]
    while waiting:
        wanted = waiting.pop()
        if (key := canonicalize_name(wanted.name)) in found:
            continue
        found[key] = installed(key)
        for need in map(Requirement, found[key].requires or []):
            extras = "", *wanted.extras
            if not need.marker or any(need.marker.evaluate({"extra": e}) for e in extras):
                waiting.append(need)
    return dict(sorted(found.items()))


def foreign_modules(packages: dict[str, Distribution]) -> list[str]:
    """Libraries import test tools and the like if they can, and PyInstaller would follow them."""
    return [
        module
        for module, owners in metadata.packages_distributions().items()
        if packages.keys().isdisjoint(map(canonicalize_name, owners))
        # setuptools puts its own copies on the path, and PyInstaller fails if they are excluded.
        and not any(map(_is_vendored, owners))
    ]


def _is_vendored(name: str) -> bool:
    return "_vendor" in Path(str(metadata.distribution(name).locate_file(""))).parts
