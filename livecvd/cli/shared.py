"""What commands share: the filter's flags, and the lines that they write on standard error."""

import inspect
from collections.abc import Callable
from contextlib import suppress
from contextvars import ContextVar
from functools import wraps
from typing import Annotated, Any

from livecvd.cli.parameters import Option
from livecvd.color.deficiencies import DEFICIENCIES, MODELS
from livecvd.errors import OptionError, either, tell
from livecvd.methods import METHODS
from livecvd.options import BACKENDS, SHARE, Options, checked

Overwrite = Annotated[bool, Option("--overwrite", help="Replace an output that exists.")]

_TYPES = f"{either(DEFICIENCIES)}, for weak red, green or blue"
# For each option: its type, flags, placeholder and help.
_FLAGS: dict[str, tuple[type, tuple[str, ...], str | None, str]] = {
    "deficiency": (str, ("-d", "--deficiency"), "TYPE", _TYPES),
    "method": (str, ("-m", "--method"), "NAME", either(METHODS)),
    "severity": (
        float,
        ("--severity",),
        "0..1",
        "From normal vision (0) to dichromacy (1 or 100%)",
    ),
    "strength": (float, ("--strength",), "0..1", "How much of the change to make, as 0.6 or 60%"),
    "simulate": (
        bool,
        ("--simulate/--no-simulate",),
        None,
        "Show the recolored result as the viewer sees it",
    ),
    "model": (str, ("--model",), "NAME", f"The simulation: {either(MODELS)}"),
    "smoothing": (float, ("--smoothing",), "SECONDS", "How slowly colors adapt; 0 for at once"),
    "areas": (
        bool,
        ("--areas/--no-areas",),
        None,
        "Give each window, page and picture its own help",
    ),
    "backend": (str, ("--backend",), "NAME", either(BACKENDS)),
    "threads": (
        int,
        ("--threads",),
        "N",
        "Threads of the back end; by default one a core, up to 8",
    ),
}

Command = Callable[..., None]

# The running command's options that no flag set and that it did not leave out.
_unflagged: ContextVar[frozenset[str]] = ContextVar("unflagged", default=frozenset())


def announce(options: Options, *, method: bool = True) -> None:
    """Say which viewer and method are in use, and what of that comes from the saved settings.

    A command calls this once its input has been accepted, so that a refusal stays one line.
    """
    from livecvd import settings

    parts = {}  # by the option that each tells of
    if options.simulate or not options.gray:
        parts["deficiency"] = f"{options.deficiency} viewer"
        if options.severity < 1:
            parts["severity"] = f"severity {options.severity:g}"
    if options.gray:
        parts["gray"] = f"gray by {options.gray}"
    elif method:
        parts["method"] = f"method {options.method}"
        parts["method"] += " (no recoloring)" * (options.method == "none")
    if options.strength < 1:
        parts["strength"] = f"strength {options.strength:g}"
    if options.simulate:
        parts |= {"simulate": "shown as seen", "model": f"model {options.model}"}
    line = ", ".join(parts.values())
    # A saved method that does not cover the deficiency has given way, so the values are compared.
    saved = {name for name, value in settings.load().items() if value == getattr(options, name)}
    if names := [name for name in parts if name in saved & _unflagged.get()]:
        line += f"; from the settings saved in {settings.path()}: {', '.join(names)}"
    tell(line)


def with_options(*, leave_out: tuple[str, ...] = ()) -> Callable[[Command], Command]:
    """Replace a command's `options: Options` parameter with the shared flags.

    Flags take precedence over the saved settings. An option that is left out keeps its default.
    """
    names = [name for name in _FLAGS if name not in leave_out]

    def decorate(command: Command) -> Command:
        @wraps(command)
        def run(**arguments: Any) -> None:
            flags = {name: arguments.pop(name) for name in names}
            given = {name: value for name, value in flags.items() if value is not None}
            _unflagged.set(frozenset(names).difference(given))
            command(options=_over_saved(given, leave_out), **arguments)

        own = [p for p in inspect.signature(command).parameters.values() if p.name != "options"]
        parameters = [*own, *map(_parameter, names)]
        run.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
        run.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
        return run

    return decorate


def _over_saved(flags: dict[str, Any], leave_out: tuple[str, ...]) -> Options:
    from livecvd import settings

    options, notes = settings.resolve(flags, ignore=leave_out)
    for note in notes:
        tell(note)
    return options


def _share(name: str, typed: str) -> object:
    """A number or a percentage. Below 1, a comma can only be a decimal point."""
    value: str | float = typed.replace(",", ".")
    with suppress(ValueError):
        value = float(value)
    try:
        return checked(name, value)
    except OptionError:
        raise ValueError(f"use {SHARE}, not {typed!r}") from None


def _parameter(name: str) -> inspect.Parameter:
    kind, flags, metavar, text = _FLAGS[name]
    default = getattr(Options, name)
    fallback = f" [default: as saved, else {default}]" if default else ""
    option = Option(
        *flags,
        metavar=metavar,
        help=f"{text}.{fallback}",
        parser=(lambda typed: _share(name, typed)) if metavar == "0..1" else None,
    )
    return inspect.Parameter(
        name,
        inspect.Parameter.KEYWORD_ONLY,
        default=None,
        annotation=Annotated[kind | None, option],
    )
