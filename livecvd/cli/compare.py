"""`livecvd compare`: every method side by side, with metrics."""

import json
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Annotated

from livecvd.cli.parameters import Argument, Option
from livecvd.cli.shared import Overwrite, announce, with_options
from livecvd.color.deficiencies import MODELS
from livecvd.errors import OptionError, either, tell
from livecvd.options import Options

# For each key of the results: the column's two words, its format and its meaning.
_COLUMNS = {
    "confusion_left": ("confusion left", ".0%", "of the colors that this viewer confuses unaided"),
    "plate": ("plate legibility", ".2f", "0 is invisible, and 1 as clear as to normal vision"),
    "detail_lost": ("detail lost", ".1%", "neighbors that lose over half of their difference"),
    "edges_faded": (
        "edges faded",
        ".1%",
        "edges, as of text, that lose over 30% of their contrast",
    ),
    "e_lab": ("colors moved", ".1f", "on average; about 2 is just visible"),
    "v_hat": ("nearby lost", ".2f", "contrast still lost between neighbors: 0 is none, 1 is all"),
    "v_k": ("overall lost", ".2f", "the same between any two places"),
    "harm": ("contrast harmed", ".1%", "clear contrasts, at any distance, that lose over half"),
}


@with_options(leave_out=("method", "simulate", "model", "smoothing", "threads"))
def compare(
    source: Annotated[str, Argument(metavar="IN", help="A still or a video.")],
    options: Options,
    output: Annotated[
        str | None,
        Option(
            "-o",
            "--output",
            metavar="SHEET.png",
            help="Also write each result beside how the viewer sees it.",
        ),
    ] = None,
    at: Annotated[
        float | None,
        Option(metavar="SECONDS", help="The moment of a video. [default: its middle]"),
    ] = None,
    methods: Annotated[
        list[str] | None,
        Option("-m", "--method", metavar="NAME", help="Only this method; may be repeated."),
    ] = None,
    model: Annotated[
        str | None,
        Option(
            metavar="NAME",
            help=f"The simulation: {either(MODELS)}. [default: each measure's own]",
        ),
    ] = None,
    exact: Annotated[
        bool, Option("--exact", help="Run the methods as published, which is slow.")
    ] = False,
    plate: Annotated[
        bool, Option("--plate", help="IN is a dotted plate: measure how well it reads.")
    ] = False,
    as_json: Annotated[bool, Option("--json", help="Print every measure as JSON.")] = False,
    overwrite: Overwrite = False,
    outlines: Annotated[
        bool, Option("--outlines", help="On the sheet, outline the areas that auto has found.")
    ] = False,
) -> None:
    """Measure every method on a still or a moment of a video."""
    from livecvd.files.input_names import one_input
    from livecvd.files.outputs import check_output
    from livecvd.files.reading.picture import read_picture
    from livecvd.files.writing.still_writer import still_format, write_still
    from livecvd.metrics import default_model
    from livecvd.showcase.compare import Trial, contenders, sheet

    options = replace(options, model=default_model(options.deficiency) if model is None else model)
    chosen, path = contenders(options, methods or ()), one_input(source)
    if outlines and output is None:
        raise OptionError("--outlines draws on the sheet; add -o SHEET.png")
    if output is not None:
        check_output(Path(output), overwrite=overwrite, inputs=[path])
        still_format(Path(output))
    trial = Trial(read_picture(path, at), options, model, plate=plate)
    announce(options, method=False)
    results = [
        trial.run(each, exact=exact, briefly=not as_json, outlined=outlines) for each in chosen
    ]
    if output is not None:
        write_still(Path(output), sheet(results), overwrite=overwrite)
        tell(f"wrote {output}")

    scores = {result.options.method: result.metrics for result in results}
    helps = {result.options.method: result.help for result in results}
    names = ("deficiency", "severity", "strength", "model")
    setting = {name: getattr(options, name) for name in names}
    if as_json:
        whole = {**setting, "exact": exact, "methods": scores, "help": helps}
        whole["areas"] = [box for result in results for box in result.areas]
        print(json.dumps(whole, indent=2))
    else:
        print(", ".join(f"{name} {setting[name]}" for name in names[:3]) + "\n")
        print(_table({method: scores[method] | helps[method] for method in scores}))


def _table(scores: Mapping[str, Mapping[str, float | None]]) -> str:
    """With the meaning of each column below it."""
    columns = {key: column for key, column in _COLUMNS.items() if key in scores["none"]}
    names = ["method ", *(name for name, _, _ in columns.values())]
    rows = [list(words) for words in zip(*(name.split(" ") for name in names), strict=True)]
    for method, values in scores.items():
        cells = ((values[key], style) for key, (_, style, _) in columns.items())
        rows.append([method, *("-" if v is None else format(v, style) for v, style in cells)])
    first, *widths = (max(map(len, column)) for column in zip(*rows, strict=True))
    lines = ["  ".join([name.ljust(first), *map(str.rjust, rest, widths)]) for name, *rest in rows]
    return "\n".join([*lines, "", *(f"{name:18}{text}" for name, _, text in columns.values())])
