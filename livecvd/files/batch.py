"""Planning `convert IN... OUT`: which files are read, and what each output is called."""

import os
import tempfile
import unicodedata
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import count
from pathlib import Path
from typing import NamedTuple

from livecvd.errors import OptionError, UserError
from livecvd.files.input_names import has_wildcard, matches, media_in
from livecvd.files.reading.sequence import plain_stem
from livecvd.files.reading.still_reader import count_plays, is_still
from livecvd.files.writing.quality import ANIMATED_STILLS, CONTAINERS, Quality
from livecvd.files.writing.still_writer import STILL_FORMATS
from livecvd.options import Options

_WRITTEN = {*CONTAINERS, *STILL_FORMATS}
# Path.is_dir raises on a name that is too long, which has its own message later.
_is_folder = os.path.isdir


class Job(NamedTuple):
    source: Path
    output: Path


@dataclass
class Batch:
    jobs: list[Job] = field(default_factory=list)
    failures: list[UserError] = field(default_factory=list)  # one for each input that has no job
    notes: list[str] = field(default_factory=list)
    inputs: list[Path] = field(default_factory=list)  # failed ones too: none may be overwritten
    folder: Path | None = None  # the one that was named for the outputs
    # The output is the last of several names, which a shell's wildcard may have put there.
    may_be_slip: bool = False


def _suffix(options: Options) -> str:
    """What tells an output from the input that it lies beside."""
    if options.gray:
        return "-gray"
    seen = f"-seen-by-{options.deficiency}"
    if not options.simulate:
        return f"-{options.deficiency}"
    return seen if options.method == "none" else f"-recolored{seen}"


def name_beside(source: Path, options: Options) -> Path:
    """The free name that `convert IN` would write. Raises UserError if IN cannot be read."""
    wish = Job(source, source.parent / _name(source, _suffix(options), Quality()))
    return _settled([wish], spare_existing=True)[0].output


def plan(
    names: Sequence[str], output: str | None, options: Options, quality: Quality, *, overwrite: bool
) -> Batch:
    """Give each input an output, and create the folders for them.

    With no `output`, the last of several names is the output, and what a lone name stands for is
    written beside itself.
    """
    flagged = output is not None
    if not flagged and len(names) > 1:
        *names, output = names
    if output == "":
        raise OptionError("the output's name is empty; name a file or a folder")
    if output == "-":
        raise OptionError("cannot write to standard output (-); name a file or a folder")
    if os.name == "nt" and output is not None and has_wildcard(output):
        raise OptionError(
            f"the output, {output}, cannot have a wildcard; to convert those files too, add -o and "
            "a folder"
        )
    batch = Batch(may_be_slip=not flagged and output is not None)
    groups = list(_gather(names, batch))
    batch.inputs = [source for _, sources in groups for source in sources]
    if output is not None:
        several = len(names) > 1 or len(batch.inputs) > 1
        # A name with no ending cannot be a file's, but without -o it may be a slip: `IN deutan`.
        loose = flagged or has_wildcard(names[0]) or _is_folder(names[0])
        if not _names_folder(output, several=several, if_no_ending=loose):
            if not (flagged or overwrite) and _two_files(names[0], output):
                raise UserError(
                    f"{output} already exists; to convert both files, add -o and a folder; "
                    "to replace it, add --overwrite"
                )
            batch.jobs = [Job(source, Path(output)) for source in batch.inputs]
            return batch
        batch.folder = Path(output)
    wishes, suffix = [], _suffix(options)
    for given, sources in groups:
        folder, added = batch.folder, ""
        if folder is None and _is_folder(given):
            folder = _folder_beside(given, suffix, overwrite=overwrite)
        elif folder is None:
            folder, added = given.parent, suffix
        for source in sources:
            try:
                wishes.append(Job(source, folder / _name(source, added, quality)))
            except UserError as error:
                batch.failures.append(error)
    batch.jobs = _settled(wishes, spare_existing=output is None and not overwrite)
    for folder in {job.output.parent for job in batch.jobs}:
        _prepare(folder)
    return batch


def _gather(names: Sequence[str], batch: Batch) -> Iterator[tuple[Path, list[Path]]]:
    """Each file or folder that the names stand for, with the files to read for it."""
    for name in names:
        try:
            found = matches(name)
        except UserError as error:
            batch.failures.append(error)
            continue
        for path in found:
            try:
                sources, notes = media_in(path) if _is_folder(path) else ([path], [])
            except UserError as error:
                batch.failures.append(error)
            else:
                batch.notes += notes
                yield path, sources


def _names_folder(output: str, *, several: bool, if_no_ending: bool) -> bool:
    path = Path(output)
    if output.endswith(("/", os.sep)) or _is_folder(path):
        return True
    if not several:
        return if_no_ending and not path.suffix and not os.path.lexists(path)
    # After `convert *.mp4`, the last video is not meant to be the output.
    if os.path.lexists(path) or path.suffix.lower() in _WRITTEN:
        raise OptionError(
            f"several inputs go into a folder, and {output} is not one; name one with -o"
        )
    return True


def _two_files(*names: str) -> bool:
    """As after `convert *.png`, when the shell found just two."""
    return all(map(os.path.isfile, names)) and not Path(names[0]).samefile(names[1])


def _folder_beside(folder: Path, suffix: str, *, overwrite: bool) -> Path:
    named = folder.resolve() if folder.name in ("", "..") else folder
    wanted = named.parent / f"{named.name}{suffix}"
    names = (wanted.with_name(wanted.name + number) for number in _numbers())
    return next(name for name in names if overwrite or not os.path.lexists(name))


def _name(source: Path, suffix: str, quality: Quality) -> str:
    """With the input's own ending, where that can be written."""
    if is_still(source):
        endings = list(STILL_FORMATS)
    else:
        endings = quality.endings() or list(CONTAINERS)
        if quality.codec is None and count_plays(source) is not None:
            endings += ANIMATED_STILLS
    ending = source.suffix if source.suffix.lower() in endings else endings[0]
    return f"{plain_stem(source)}{suffix}{ending}"


def _settled(wishes: list[Job], *, spare_existing: bool) -> list[Job]:
    """Number the outputs that want the same name, in such a way that the fewest lose theirs."""
    outputs: dict[int, Path] = {}
    taken: set[str] = set()

    def claim(index: int, number: str) -> bool:
        wanted = wishes[index].output
        path = wanted.with_name(f"{wanted.stem}{number}{wanted.suffix}")
        if _folded(path) in taken or (spare_existing and os.path.lexists(path)):
            return False
        outputs[index] = path
        taken.add(_folded(path))
        return True

    # A file that keeps its format has the first claim to its name.
    turns = sorted(range(len(wishes)), key=lambda n: wishes[n][0].suffix != wishes[n][1].suffix)
    untried: defaultdict[str, Iterator[str]] = defaultdict(_numbers)
    for index in [index for index in turns if not claim(index, "")]:
        next(number for number in untried[_folded(wishes[index].output)] if claim(index, number))
    return [Job(wish.source, outputs[index]) for index, wish in enumerate(wishes)]


def _numbers() -> Iterator[str]:
    return (f"-{number}" * (number > 1) for number in count(1))


def _folded(path: Path) -> str:
    """Many disks take names for the same that differ only in case or in how accents are stored."""
    return unicodedata.normalize("NFC", str(path)).casefold()


def _prepare(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError as error:
        raise UserError(
            f"cannot write into the folder {folder}: {error.strerror}; choose another with -o"
        ) from error
