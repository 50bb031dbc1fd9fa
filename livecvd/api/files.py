"""The library's way to convert a file. It is apart because it loads FFmpeg."""

import os
from pathlib import Path

from livecvd.errors import FileError, UserError
from livecvd.files.convert import Converter
from livecvd.files.writing.quality import Quality
from livecvd.options import Options


def convert(
    source: str | os.PathLike[str],
    target: str | os.PathLike[str],
    deficiency: str,
    *,
    method: str = Options.method,
    severity: float = Options.severity,
    strength: float = Options.strength,
    simulate: bool = Options.simulate,
    model: str = Options.model,
    smoothing: float = Options.smoothing,
    backend: str = Options.backend,
    threads: int | None = Options.threads,
    gray: str | None = None,
    codec: str | None = None,
    crf: float | None = None,
    preset: str | None = None,
    chroma: str | int | None = None,
    fps: float | None = None,
    overwrite: bool = False,
    areas: bool = Options.areas,
) -> list[str]:
    """Recolor a video or still into a file whose ending names its format, as the command does.

    Returns notes on what was dropped, changed or found damaged. If the source cannot be read or the
    target written, it raises OSError and leaves the target as it was.
    """
    look = deficiency, method, severity, strength, simulate, model
    options = Options(*look, smoothing, backend, threads, gray, areas)
    quality = Quality(codec, crf, preset, None if chroma is None else str(chroma))
    converter = Converter(options, quality, overwrite, fps=fps)
    try:
        report = converter.convert(Path(source), Path(target))
    except UserError as error:
        if isinstance(error, ValueError | RuntimeError):
            raise
        raise FileError(str(error).replace("add --overwrite", "pass overwrite=True")) from error
    damage = "the source is damaged or truncated; the target has what could be decoded"
    return report.notes + [damage] * report.damaged
