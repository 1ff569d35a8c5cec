"""An exact verifier for the formulas of randomized experiments.

Each function is a command of `neyman`, and its keywords are that command's flags. A table is a path, a
pandas or Polars frame, or a dict of columns. Claims are a bundled name, the path of a claim file or of a
document, a `Text`, or a list. `notation` says how to read a document, and takes the same kinds.

>>> import neyman
>>> neyman.eval({"y0": [1, 0, 3, 2], "y1": [2, 4, 9, 2]}, "Var(D)", claims="classics")
Fraction(211, 48)
"""

from __future__ import annotations

import json
import os
import warnings
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, Literal

from . import _native
from ._calls import FRAME, Effort, Reading, Source, Sources, Text, run
from ._documents import Definition, Document, Place, Read, Unread
from ._errors import Error, IncompleteError, InputError, TableWarning, UndefinedError, in_keywords, in_rows
from ._results import (
    Assignment,
    Claim,
    Coverage,
    Derivation,
    Distribution,
    LinkReading,
    Repair,
    Report,
    Value,
    Witness,
    number,
    value,
)

if TYPE_CHECKING:
    from typing_extensions import Unpack

__version__ = _native.VERSION
# `eval` is left out, so that `import *` does not hide Python's own.
__all__ = [
    "Assignment",
    "Claim",
    "Coverage",
    "Definition",
    "Derivation",
    "Distribution",
    "Document",
    "Error",
    "IncompleteError",
    "InputError",
    "LinkReading",
    "Place",
    "Read",
    "Repair",
    "Report",
    "TableWarning",
    "Text",
    "UndefinedError",
    "Unread",
    "Witness",
    "assignments",
    "check",
    "derive",
    "dist",
    "notation",
    "prove",
    "repair",
]

Names = str | Sequence[str] | None
Engine = Literal["auto", "reference"]


def _warn_of_notes(found: dict[str, Any]) -> None:
    for note in found["table"]["notes"] + found.get("notes", []):
        # That one only repeats what was asked for.
        if not note.startswith("sharp null"):
            note = in_rows(note) if found["table"]["name"] == FRAME else note
            warnings.warn(in_keywords(note), TableWarning, stacklevel=3)


def check(
    table: Any,
    claims: Sources = "hss2015",
    *,
    notation: Sources | None = None,
    claim: Names = None,
    shard: str | None = None,
    max_natural: int | None = None,
    engine: Engine = "auto",
    **keywords: Unpack[Reading],
) -> Report:
    """Checks claims on one table."""
    own = {"notation": notation, "claim": claim, "shard": shard, "max_natural": max_natural, "engine": engine}
    report = Report(run("check", keywords, allowed=Reading, own=own, claims=claims, table=table))
    _warn_of_notes(report.json)
    return report


def prove(
    claims: Sources = "hss2015",
    *,
    notation: Sources | None = None,
    claim: Names = None,
    shard: str | None = None,
    max_natural: int | None = None,
    max_units: int | None = None,
    max_arms: int | None = None,
    require_proof: bool = False,
    require_all_sizes: bool = False,
    **keywords: Unpack[Effort],
) -> Report:
    """Proves claims for all sizes or within a scope, or finds the smallest counterexample."""
    own = {"notation": notation, "claim": claim, "shard": shard}
    bounds = {"max_units": max_units, "max_arms": max_arms, "max_natural": max_natural}
    required = {"require_proof": require_proof, "require_all_sizes": require_all_sizes}
    return Report(run("prove", keywords, allowed=Effort, own={**own, **bounds, **required}, claims=claims))


def repair(
    claims: Source,
    *,
    notation: Sources | None = None,
    claim: Names = None,
    shard: str | None = None,
    max_natural: int | None = None,
    max_units: int | None = None,
    max_arms: int | None = None,
    **keywords: Unpack[Effort],
) -> Report:
    """The same, with proved corrections for the claims that fail. No file is changed."""
    own = {"notation": notation, "claim": claim, "shard": shard}
    bounds = {"max_units": max_units, "max_arms": max_arms, "max_natural": max_natural}
    return Report(run("repair", keywords, allowed=Effort, own={**own, **bounds}, claims=claims))


def notation(document: str | os.PathLike[str]) -> str:
    """The text of a first notation for a document. Each line is a guess, to be checked against the page."""
    return run("notation", {}, allowed=Effort, own={}, claims=document).render("text")


def derive(
    expression: str,
    *,
    claims: Sources | None = None,
    notation: Sources | None = None,
    design: str | None = None,
    given: str | None = None,
    for_: Names = None,
    assume: Names = None,
    **keywords: Unpack[Effort],
) -> Derivation:
    """The closed form of a moment, for all sizes. `for_` is the flag `--for`."""
    own = {"notation": notation, "design": design, "given": given, "for_": for_, "assume": assume}
    return Derivation(run("derive", keywords, allowed=Effort, own=own, claims=claims, expression=expression))


def eval(
    table: Any,
    expression: str,
    *,
    claims: Sources | None = None,
    notation: Sources | None = None,
    design: str | None = None,
    given: str | None = None,
    engine: Engine = "auto",
    **keywords: Unpack[Reading],
) -> Value:
    """The exact value of an expression that is not random: a Fraction, a bool, or a list for a vector."""
    own = {"notation": notation, "design": design, "given": given, "engine": engine}
    answer = run(
        "eval", keywords, allowed=Reading, own=own, claims=claims, table=table, expression=expression
    )
    found = json.loads(answer.render("json"))
    _warn_of_notes(found)
    return value(found["value"])


def dist(
    table: Any,
    expression: str,
    *,
    claims: Sources | None = None,
    notation: Sources | None = None,
    design: str | None = None,
    given: str | None = None,
    engine: Engine = "auto",
    **keywords: Unpack[Reading],
) -> Distribution:
    """The exact distribution of a random expression."""
    own = {"notation": notation, "design": design, "given": given, "engine": engine}
    answer = run(
        "dist", keywords, allowed=Reading, own=own, claims=claims, table=table, expression=expression
    )
    found = Distribution(answer)
    _warn_of_notes(found.json)
    return found


def assignments(
    table: Any,
    *,
    claims: Sources | None = None,
    notation: Sources | None = None,
    design: str | None = None,
    given: str | None = None,
    **keywords: Unpack[Reading],
) -> list[Assignment]:
    """Every assignment, with its probability. All are held in memory, so the default limit is a million."""
    limited = {"max_assignments": 1_000_000, **keywords}
    own = {"notation": notation, "design": design, "given": given}
    answer = run("assignments", limited, allowed=Reading, own=own, claims=claims, table=table)
    rows = json.loads(answer.render("json"))["assignments"]
    return [Assignment(tuple(row["arms"]), number(row["probability"])) for row in rows]
