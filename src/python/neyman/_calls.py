"""Keywords to the command's flags, and running the job."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, Literal, TypedDict

from . import _native, _tables
from ._errors import BY_EXIT_CODE, Error, InputError, in_keywords


@dataclass(frozen=True)
class Text:
    """Claims or definitions that are not in a file."""

    text: str


Source = str | os.PathLike[str] | Text
Sources = Source | Sequence[Source]


class Effort(TypedDict, total=False):
    threads: int
    max_assignments: int
    max_work: int


class Reading(Effort, total=False):
    block: str
    cluster: str
    unit: str
    treatment: str | Sequence[str]
    outcome: str
    count: str
    arms: Sequence[str]
    wide: Sequence[str]
    sharp_null: bool | int | float | str | Fraction
    keep_missing: bool
    arm_sizes: Sequence[int] | Sequence[Sequence[int]]
    assignments: Any
    sheet: str
    decimal: Literal["point", "comma"]
    delimiter: str


def each(given: Any) -> list[Any]:
    if given is None:
        return []
    return [given] if isinstance(given, str) or not isinstance(given, Iterable) else list(given)


def _flags(name: str, given: Any) -> list[str]:
    flag = "--" + name.removesuffix("_").replace("_", "-")
    if given is None or isinstance(given, bool):
        return [flag] if given else []
    parts = each(given)
    if name == "arm_sizes" and parts and isinstance(parts[0], Iterable):
        return [own for sizes in parts for own in _flags(name, sizes)]
    if name in ("arm_sizes", "arms", "wide", "treatment") and not isinstance(given, str):
        if any("," in str(part) for part in parts):
            raise InputError(f"a name in {name}= cannot have a comma; rename it")
        parts = [",".join(map(str, parts))]
    return [f"{flag}={part}" for part in parts]


def run(
    command: str,
    keywords: Mapping[str, Any],
    *,
    allowed: Any,
    own: Mapping[str, Any],
    claims: Sources | None,
    table: Any = None,
    expression: str | None = None,
) -> _native.Answer:
    """`keywords` must be fields of the TypedDict `allowed`; `own` are the command's other flags."""
    for name in keywords.keys() - allowed.__optional_keys__:
        raise TypeError(f"{command}() got an unexpected keyword argument {name!r}")
    keywords = {**keywords, **own}
    texts: dict[str, str] = {}
    sources = []
    for source in each(claims):
        sources.append(f"<text {len(texts) + 1}>" if isinstance(source, Text) else os.fspath(source))
        if isinstance(source, Text):
            texts[sources[-1]] = source.text
    listed, columns, places = None, None, []
    if not isinstance(keywords.get("assignments"), str | os.PathLike | None):
        listed = _tables.as_csv(keywords.pop("assignments"))
    if isinstance(table, str | os.PathLike):
        places.append(os.fspath(table))
    elif allowed is Reading:
        columns, is_observed = _tables.columns(table), keywords.get("sharp_null", False) is not False
        places.append("<frame>")
        if is_observed and keywords.get("sharp_null") is not None and keywords.get("arms") is None:
            keywords["arms"] = _tables.ordered_levels(table, keywords.get("treatment"))
    if command in ("prove", "repair"):
        places += sources
    else:
        keywords["claims"] = sources
    flags = [flag for name, given in keywords.items() for flag in _flags(name, given)]
    try:
        arguments = [command, *flags, "--", *places, *each(expression)]
        return _native.run(arguments, columns, listed, texts)
    except _native.Refusal as refusal:
        code, message, file, line, column = refusal.args
        message = message.replace("<frame>, line", "<frame>, row")
        raise BY_EXIT_CODE.get(code, Error)(in_keywords(message), file, line, column) from None
