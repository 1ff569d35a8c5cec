"""Keywords to the command's flags, and running the job."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, Literal, TypedDict

from . import _native, _tables
from ._errors import BY_EXIT_CODE, Error, in_keywords, in_rows
from ._flags import each, flags

FRAME = "<frame>"
"""What messages call a table that is not a file."""


@dataclass(frozen=True)
class Text:
    """Claims, definitions or a notation that are not in a file."""

    text: str


Source = str | os.PathLike[str] | Text
Sources = Source | Sequence[Source]


class Effort(TypedDict, total=False):
    threads: int
    max_assignments: int | float
    max_work: int | float


class Reading(Effort, total=False):
    block: str
    cluster: str
    unit: str
    treatment: str | Sequence[str]
    outcome: str
    count: str
    arms: Sequence[str]
    levels: Mapping[str, Sequence[object]]
    scores: Mapping[Any, int | float | str | Fraction]
    wide: Sequence[str]
    sharp_null: bool | int | float | str | Fraction
    keep_missing: bool
    population: bool
    arm_sizes: Any
    assignments: Any
    sheet: str
    decimal: Literal["point", "comma"]
    delimiter: str


def _names(sources: Sources | None, texts: dict[str, str]) -> list[str]:
    """What the command calls each source. A `Text` is put into `texts` under its name."""
    names = []
    for source in each(sources):
        names.append(f"<text {len(texts) + 1}>" if isinstance(source, Text) else os.fspath(source))
        if isinstance(source, Text):
            texts[names[-1]] = source.text
    return names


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
    sources = _names(claims, texts)
    keywords["notation"] = _names(keywords.get("notation"), texts)
    listed, columns, index, places = None, None, [], []
    if not isinstance(keywords.get("assignments"), str | os.PathLike | None):
        listed = _tables.as_csv(keywords.pop("assignments"))
    if isinstance(table, str | os.PathLike):
        places.append(os.fspath(table))
    elif allowed is Reading:
        columns, index = _tables.columns(table), _tables.index_names(table)
        places.append(FRAME)
        keywords["categories"] = _tables.levels(table)
    if command in ("prove", "repair", "notation"):
        places += sources
    else:
        keywords["claims"] = sources
    written = [flag for name in keywords for flag in flags(name, keywords)]
    try:
        arguments = [command, *written, "--", *places, *each(expression)]
        return _native.run(arguments, columns, index, listed, texts)
    except _native.Refusal as refusal:
        code, message, file, line, column = refusal.args
        message = in_rows(message) if file == FRAME else message
        raise BY_EXIT_CODE.get(code, Error)(in_keywords(message), file, line, column) from None
