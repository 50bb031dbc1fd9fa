"""Builds this system's app from the installed livecvd, as one file in dist/."""

import argparse
import sys
from importlib.util import find_spec
from pathlib import Path

from build_support.app import INSTALL, BuildError


def main() -> None:
    parser = argparse.ArgumentParser("python -m build_support.app", description=__doc__)
    parser.add_argument("--quick", action="store_true", help="compress less, for a trial")
    steps = parser.add_mutually_exclusive_group()
    steps.add_argument("--no-pack", action="store_true", help="stop when the app's folder is made")
    steps.add_argument("--pack", type=Path, metavar="FOLDER", help="go on from such a folder")
    arguments = parser.parse_args()
    if not find_spec("PyInstaller"):
        raise BuildError(f"PyInstaller is not installed; {INSTALL}")
    if not sys.flags.safe_path:
        del sys.path[0]  # the checkout would hide the installed livecvd, with its compiled parts

    from build_support.app.freezing import app_in, freeze
    from build_support.app.packing import pack

    work = Path("build", f"app-{sys.platform}").absolute()
    app = (arguments.pack or app_in(work)).absolute()
    if not arguments.pack:
        print(f"making {app}", flush=True)
        freeze(work)
    if not arguments.no_pack:
        print("compressing it", flush=True)
        result = pack(app, Path("dist").absolute(), quick=arguments.quick)
        print(f"wrote {result}, of {result.stat().st_size / 1e6:.0f} MB")


if __name__ == "__main__":
    try:
        main()
    except BuildError as error:
        sys.exit(f"cannot build the app: {error}")
