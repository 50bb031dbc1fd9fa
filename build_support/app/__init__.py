"""Builds livecvd as an app that needs no Python: `python -m build_support.app`."""

INSTALL = 'in livecvd\'s folder, run: pip install ".[app]"'


class BuildError(Exception):
    """Its message names the cause and the remedy."""
