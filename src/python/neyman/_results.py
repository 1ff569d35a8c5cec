"""What the jobs return. Every number is an exact Fraction."""

from __future__ import annotations

import html
import json
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, Literal, TypeAlias

from . import _native
from ._documents import Document, Unread, document, unread
from ._errors import InputError, in_keywords

Value: TypeAlias = "Fraction | bool | list[Value]"
Verdict = Literal[
    "holds", "proved", "tested", "refuted", "undefined", "skipped", "incomplete", "unread", "ambiguous"
]


def _integer(digits: str) -> int:
    """Python refuses to convert very long numbers in one piece."""
    if len(digits) <= 600:
        return int(digits)
    half = len(digits) // 2
    scale: int = 10**half
    return _integer(digits[:-half]) * scale + _integer(digits[-half:])


def number(text: str) -> Fraction:
    top, _, bottom = text.removeprefix("-").partition("/")
    return Fraction(_integer(top), _integer(bottom or "1")) * (-1 if text.startswith("-") else 1)


def value(written: str | list[Any]) -> Value:
    if isinstance(written, list):
        return [value(entry) for entry in written]
    return written == "true" if written in ("true", "false") else number(written)


@dataclass(frozen=True)
class Coverage:
    """What a proof covered. A maximum is None where there is no bound."""

    all_sizes: bool
    all_arms: bool
    max_units: int | None
    max_arms: int | None
    max_blocks: int | None
    why: str | None
    max_natural: int | None = None


def _coverage(found: dict[str, Any]) -> Coverage:
    names = ("max_units", "max_arms", "max_blocks", "max_natural", "why")
    bounds = {name: found.get(name) for name in names}
    return Coverage(found["all_sizes"], found["all_arms"], **bounds)


@dataclass(frozen=True)
class Witness:
    """A case that is false or undefined. From `prove`, its table and any design are CSV text."""

    values: list[Value]
    bindings: dict[str, str]
    step: int | None
    table: str | None
    assignments: str | None
    draws: dict[str, str] = field(default_factory=dict)
    """The label of what each entry of a draw is, such as {"s[1]": "2"}."""


@dataclass(frozen=True)
class Repair:
    """A proved correction, with the whole corrected file as its source. In a document, `file` names that."""

    description: str
    diff: str
    source: str = field(repr=False)
    file: str | None = None


@dataclass(frozen=True)
class LinkReading:
    """One of several ways to read a link. `read` has the lines of a notation that leave only this one."""

    translation: str
    verdict: Verdict
    read: list[str]


@dataclass(frozen=True)
class Claim:
    """What was found for one claim, or for one link of a document, whose place is its relation sign's."""

    name: str
    title: str | None
    verdict: Verdict
    as_expected: bool
    reason: str | None
    notes: list[str]
    value: Value | None
    covers: Coverage | None
    witness: Witness | None
    repairs: list[Repair]
    file: str | None = None
    line: int | None = None
    column: int | None = None
    cell: int | None = None
    tex: str | None = None
    translation: str | None = None
    unread: Unread | None = None
    readings: list[LinkReading] = field(default_factory=list)


def _claim(found: dict[str, Any]) -> Claim:
    witness = found.get("witness")
    return Claim(
        name=found["name"],
        title=found.get("title"),
        verdict=found["verdict"],
        as_expected=found["as_expected"],
        reason=in_keywords(found["reason"]) if "reason" in found else None,
        notes=found.get("notes", []),
        value=value(found["value"]) if "value" in found else None,
        covers=_coverage(found["covers"]) if "covers" in found else None,
        witness=witness
        and Witness(
            [value(side) for side in witness["values"]],
            witness["bindings"],
            **{name: witness.get(name) for name in ("step", "table", "assignments")},
            draws=witness.get("draws", {}),
        ),
        repairs=[
            Repair(own["description"], own["diff"], own["source"], own.get("file"))
            for own in found["repairs"]
        ],
        **{name: found.get(name) for name in ("file", "line", "column", "cell", "tex", "translation")},
        unread=unread(found["unread"]) if "unread" in found else None,
        readings=[
            LinkReading(own["translation"], own["verdict"], own["read"]) for own in found.get("readings", [])
        ],
    )


class _Result:
    def __init__(self, answer: _native.Answer) -> None:
        self._answer = answer
        self.json: dict[str, Any] = json.loads(answer.render("json"))
        """The whole result, as the command's JSON has it."""

    def render(self, format: str = "text") -> str:
        """In one of the command's formats, such as "html" or "markdown"."""
        try:
            return self._answer.render(format)
        except _native.Refusal as refusal:
            raise InputError(refusal.args[1]) from None

    def __repr__(self) -> str:
        return self.render().rstrip()

    def _repr_html_(self) -> str:
        # The frame keeps the page's styles out of the notebook.
        style = "width: 100%; height: 36rem; border: 1px solid #c9cad1; resize: vertical"
        # Without a base of its own, a link within the page would open the notebook's address.
        page = html.escape(self.render("html").replace("<head>", '<head><base href="about:srcdoc">', 1))
        return f'<iframe title="neyman" sandbox style="{style}" srcdoc="{page}"></iframe>'


class Report(_Result):
    """The verdicts of `check`, `prove` or `repair`. Index it by a claim's name."""

    def __init__(self, answer: _native.Answer) -> None:
        super().__init__(answer)
        self.claims: list[Claim] = [_claim(claim) for claim in self.json["claims"]]
        self.documents: list[Document] = [document(own) for own in self.json.get("documents", [])]
        self.exit_code: int = answer.exit_code()
        self.passed: bool = self.exit_code == 0

    def __getitem__(self, name: str) -> Claim:
        return {claim.name: claim for claim in reversed(self.claims)}[name]

    def __bool__(self) -> bool:
        return self.passed

    def __repr__(self) -> str:
        return self.render("brief").rstrip()


class Distribution(_Result):
    """An exact distribution. The mean and variance are None if they are too long to work out."""

    def __init__(self, answer: _native.Answer) -> None:
        super().__init__(answer)
        found, observed = self.json, self.json.get("observed", {})
        self.points: dict[Fraction, Fraction] = {
            number(point["value"]): number(point["probability"]) for point in found["points"]
        }
        self.mean: Fraction | None = number(found["mean"]) if found["mean"] else None
        self.variance: Fraction | None = number(found["variance"]) if found["variance"] else None
        self.observed: Fraction | None = number(observed["value"]) if observed else None
        self.tails: dict[str, Fraction] = {
            tail["rule"]: number(tail["probability"]) for tail in observed.get("tails", [])
        }


class Derivation(_Result):
    """A closed form. Its source is a whole claim file that states it."""

    def __init__(self, answer: _native.Answer) -> None:
        super().__init__(answer)
        self.formula: str = self.json["formula"]
        self.definitions: list[str] = self.json["definitions"]
        self.assumed: str | None = self.json.get("assumed")
        self.source: str = self.json["source"]
        self.covers: Coverage = _coverage(self.json["covers"])


@dataclass(frozen=True)
class Assignment:
    """The label of each unit's arm, in row order."""

    arms: tuple[str, ...]
    probability: Fraction
