"""How a command declares its parameters: `name: Annotated[type, Option(...)] = default`.

The type is str, int, float or bool, perhaps in a list or with None. parsing.py reads them.
"""

from collections.abc import Callable


class Argument:
    """A word that is known by its place. With no default, it is required."""

    def __init__(self, *, metavar: str, help: str) -> None:
        self.metavar, self.help = metavar, help


class Option:
    """With no flags, it is named for its parameter. A metavar in brackets means that the value
    may be left out, which gives "". `parser` raises ValueError with the remedy."""

    def __init__(
        self,
        *flags: str,
        help: str,
        metavar: str | None = None,
        parser: Callable[[str], object] | None = None,
    ) -> None:
        self.flags, self.help, self.metavar, self.parser = flags, help, metavar, parser
