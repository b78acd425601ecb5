"""How warnings reach the user: under their file's name, worst first, and many of a kind as one."""

import sys
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, get_args

import click

from ecotroph.errors import EcoTrophWarning
from ewe_bridge.cli.printing import fitted
from ewe_bridge.common.warnings import is_repeated
from formats.findings import Finding, Gravity, ModelWarning

_HELD = "held_warnings"
#: Set by the verb: the paths on its command line, of which the first is its main input.
NAMED_FILES = "named_files"
_FEWEST_MERGED = 3


@dataclass(frozen=True)
class _Entry:
    source: str
    text: str
    gravity: Gravity
    finding: Finding | None = None


@contextmanager
def held_warnings(context: click.Context) -> Iterator[None]:
    """Keep the warnings of a command until it ends, however it ends."""
    held: list[Warning | str] = context.meta.setdefault(_HELD, [])
    seen: set[str] = set()

    def hold(message: Warning | str, *_: Any, **__: Any) -> None:
        if not is_repeated(message, seen):
            seen.add(str(message))
            held.append(message)

    with warnings.catch_warnings():
        warnings.simplefilter("always", ModelWarning)
        warnings.simplefilter("always", EcoTrophWarning)
        warnings.showwarning = hold
        try:
            yield
        finally:
            show_warnings(context)


def show_warnings(context: click.Context) -> None:
    """Print those held so far. A log gets each on one line, so that it can be searched."""
    held = context.meta.get(_HELD, [])
    for line in warning_lines(held, context.meta.get(NAMED_FILES, ())):
        click.echo("\n".join(fitted(line, "  ")) if sys.stderr.isatty() else line, err=True)
    held.clear()


def warning_lines(held: Sequence[Warning | str], files: Sequence[str] = ()) -> list[str]:
    """A line for each warning or kind of warning, and one for each file that has several."""
    sources = {*files, *(getattr(warning, "source", "") for warning in held)} - {""}
    entries = [_entry(warning, sources, next(iter(files), "")) for warning in held]
    by_source: dict[str, list[str]] = {}
    for entry in sorted(_merged(entries), key=lambda entry: get_args(Gravity).index(entry.gravity)):
        by_source.setdefault(entry.source, []).append(entry.text)
    lines = []
    for source, texts in by_source.items():
        if source and len(texts) > 1:
            lines += [f"{source}:", *(f"  Warning: {text}" for text in texts)]
        else:
            lines += [f"Warning: {source}{': ' * bool(source)}{text}" for text in texts]
    return lines


def _entry(warning: Warning | str, sources: set[str], main_input: str) -> _Entry:
    text = str(warning)
    source = max((name for name in sources if text.startswith(f"{name}: ")), key=len, default="")
    if source:
        # A finding about a file that is the whole model has the file's name as its subject too.
        name = source.replace("\\", "/").rpartition("/")[2]
        text = text.removeprefix(f"{source}: ").removeprefix(f"{name}: ")
    elif isinstance(warning, EcoTrophWarning):  # That package knows no files.
        source = main_input
    gravity: Gravity = getattr(warning, "gravity", "usual")
    return _Entry(source, text, gravity, getattr(warning, "finding", None))


def _merged(entries: list[_Entry]) -> Iterator[_Entry]:
    """Findings are of one kind if they have the same `kind` and remedy."""
    kinds: dict[object, list[_Entry]] = {}
    for entry in entries:
        finding = entry.finding
        key = (entry.source, finding.kind, finding.remedy) if finding and finding.remedy else entry
        kinds.setdefault(key, []).append(entry)
    for alike in kinds.values():
        alike.sort(key=lambda entry: -entry.finding.size if entry.finding else 0)
        findings = [entry.finding for entry in alike if entry.finding]
        if len(findings) < _FEWEST_MERGED:
            yield from alike
        else:
            yield _Entry(alike[0].source, _in_one(findings), alike[0].gravity)


def _in_one(findings: list[Finding]) -> str:
    kind, remedy = findings[0].kind, findings[0].remedy
    if kind.summary:
        cases = ", ".join(f"{finding.subject} ({finding.detail})" for finding in findings)
        summary = kind.summary.format(count=len(findings))
        return f"{summary}: {cases}. {remedy} {kind.more}".rstrip()
    subjects: dict[str, list[str]] = {}
    for finding in findings:
        subjects.setdefault(finding.problem, []).append(finding.subject)
    problems: dict[str, list[str]] = {}
    for problem, names in subjects.items():
        problems.setdefault(", ".join(names), []).append(problem.removesuffix("."))
    cases = "; ".join(f"{names}: {'; '.join(texts)}" for names, texts in problems.items())
    return f"{cases}. {remedy}"
