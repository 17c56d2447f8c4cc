"""Which output each input gets. Nothing is written until all of that is settled."""

import os
import unicodedata
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from .._errors import UsageError
from .._files.formats import (
    CONTAINERS,
    LOSSY,
    READ_ONLY_SUFFIXES,
    STDOUT,
    VIDEO_SUFFIXES,
    check_subtype,
    subtypes_for,
)
from .._files.names import identity, is_hidden, is_link
from .._files.pipe import STANDARD_INPUT
from .job import Job, Settings, check_target

_AUDIO_SUFFIXES = (*CONTAINERS, *READ_ONLY_SUFFIXES, *VIDEO_SUFFIXES)


class Plan(NamedTuple):
    jobs: list[Job]
    passed_over: list[Path]
    """What the folders hold besides: files of other kinds, and links to folders."""


def input_path(name: str | os.PathLike[str]) -> Path:
    """A Path drops the dot that tells the file ./- from standard input."""
    path = Path(name)
    return path.absolute() if str(path) == "-" != name else path


def left_out(path: Path) -> str:
    return f"Left out {path}. If it is audio, give it as an input."


def plan(inputs: Sequence[Path], output: str, settings: Settings) -> Plan:
    """`output` is text, because a Path would drop the slash that marks a new folder."""
    if not output:
        raise UsageError("-o takes the name of a file or a folder.")
    target = Path(output)
    from_pipe = STANDARD_INPUT in inputs
    if from_pipe and len(inputs) > 1:
        raise UsageError("- reads standard input, and must be the only input.")
    one_file = from_pipe or (len(inputs) == 1 and not inputs[0].is_dir())
    if one_file and not (from_pipe or inputs[0].exists()):
        raise UsageError(f"{inputs[0]}: there is no such file.")
    piped = output == str(STDOUT)
    if piped and not one_file:
        raise UsageError("-o - takes one input. Give -o a folder for several.")
    marked_as_folder = target.is_dir() or output.endswith(("/", os.sep))
    if piped or (one_file and target.suffix and not marked_as_folder):
        _check_format(target, settings)
        jobs, passed_over = [Job(inputs[0], target)], list[Path]()
    elif from_pipe:
        raise UsageError("Standard input has no name. Give -o a file, such as wet.wav, or -.")
    else:
        if target.exists() and not target.is_dir():
            raise UsageError(
                f"{target} is not a folder. Give -o a folder, or one input and a .wav."
            )
        if target.suffix.lower() in _AUDIO_SUFFIXES and not marked_as_folder:
            raise UsageError(f"Several inputs need a folder after -o, not the file {target}.")
        jobs, passed_over = _into_folder(inputs, target, settings.subtype)
    _protect(jobs)
    if one_file:  # in a batch, the other files still go ahead
        check_target(jobs[0], settings.force)
    return Plan(jobs, passed_over)


def _check_format(target: Path, settings: Settings) -> None:
    subtypes = subtypes_for(target)
    if settings.subtype:
        subtypes = [check_subtype(settings.subtype, target)]
    if settings.bitrate_kbps and set(subtypes).isdisjoint(LOSSY):
        raise UsageError(f"{target}: --bitrate is for lossy output, such as .mp3, .opus or .m4a.")


def _into_folder(inputs: Sequence[Path], folder: Path, subtype: str | None) -> Plan:
    jobs: dict[Path, Job] = {}
    others: list[Path] = []
    for given in inputs:
        found = dict(_contents(given, folder)) if given.is_dir() else {given: True}
        sources = [path for path, is_audio in found.items() if is_audio]
        others += [path for path, is_audio in found.items() if not is_audio]
        if not sources:
            raise UsageError(f"{given}: this folder holds no audio files.")
        for source in sources:
            name = Path(source.name) if source is given else source.relative_to(given)
            jobs.setdefault(source.absolute(), Job(source, folder / _writable(name, subtype)))
    passed_over = [path for path in dict.fromkeys(others) if path.absolute() not in jobs]
    # Videos come last, so that take.wav keeps its name beside take.mp4.
    in_order = sorted(jobs.values(), key=lambda job: job.source.suffix.lower() in VIDEO_SUFFIXES)
    return Plan(list(_numbered(in_order)), passed_over)


def _contents(folder: Path, output: Path) -> Iterator[tuple[Path, bool]]:
    """All in and below a folder, and whether to render it. No hidden files or earlier output."""
    try:
        paths = sorted(folder.iterdir())
    except OSError:
        yield folder, True  # to fail as a job of its own, while the rest go ahead
        return
    for path in paths:
        if is_hidden(path):
            continue
        if not os.path.isdir(path):  # noqa: PTH112 - Path's raises if it may not look
            yield path, path.suffix.lower() in _AUDIO_SUFFIXES
        elif _identity(path) != _identity(output):
            yield from [(path, False)] if is_link(path) else _contents(path, output)


def _writable(name: Path, subtype: str | None) -> Path:
    """The input's own name, as a WAV if its format cannot be written or cannot hold `subtype`."""
    if name.suffix.lower() in CONTAINERS and subtype in (None, *subtypes_for(name)):
        return name
    if name.suffix.lower() in (".m4a", ".m4b") and subtype in (None, "AAC"):
        return name
    if subtype == "AAC":
        return name.with_suffix(".m4a")
    for suffix in (".wav", ".ogg", ".mp3"):
        if subtype in (None, *subtypes_for(Path(f"name{suffix}"))):
            return name.with_suffix(suffix)
    return name.with_suffix(".aiff")  # signed 8 bits


def _numbered(jobs: list[Job]) -> Iterator[Job]:
    """The second take.wav becomes take-2.wav, unless an input has that name already."""
    reserved = {_spelling(job.target) for job in jobs}
    taken: set[str] = set()
    numbers: dict[str, int] = {}
    for source, wish in jobs:
        target, key = wish, _spelling(wish)
        if key in taken:
            while _spelling(target) in reserved:
                numbers[key] = numbers.get(key, 1) + 1
                target = wish.with_stem(f"{wish.stem}-{numbers[key]}")
            reserved.add(_spelling(target))
        taken.add(key)
        yield Job(source, target)


def _spelling(path: Path) -> str:
    """Equal for two names that any file system, or a link, would make one file."""
    return unicodedata.normalize("NFC", os.path.realpath(path)).casefold()


def _protect(jobs: list[Job]) -> None:
    sources = {file: job.source for job in jobs if (file := _identity(job.source))}
    for job in jobs:
        file = None if job.target == STDOUT else _identity(job.target)
        if file in sources:
            raise UsageError(
                f"The output {job.target} is the same file as the input {sources[file]}, "
                "which is never replaced. Give -o another name."
            )


def _identity(path: Path) -> object:
    if path != STANDARD_INPUT:
        return identity(path)
    try:
        facts = os.fstat(0)  # the shell may have opened a file for it
    except OSError:
        return None
    return facts.st_dev, facts.st_ino
