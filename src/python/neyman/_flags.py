"""A keyword's value, as the command's flags."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from decimal import Decimal
from typing import Any

_COUNTS = ("threads", "max_assignments", "max_work", "max_units", "max_arms", "max_natural")


def _is_collection(given: Any) -> bool:
    return isinstance(given, Iterable) and not isinstance(given, str)


def each(given: Any) -> list[Any]:
    if given is None:
        return []
    return list(given) if _is_collection(given) else [given]


def _quoted(name: Any) -> str:
    """A name that may hold any of the marks that part a flag's list."""
    # The reader writes a float's cell without an exponent.
    text = format(Decimal(str(name)), "f") if isinstance(name, float) else str(name)
    return '"' + text.replace('"', '""') + '"'


def _listed(names: Any) -> str:
    return ",".join(map(_quoted, each(names)))


def _whole(number: Any) -> str:
    return str(int(number) if isinstance(number, float) and number.is_integer() else number)


def _labelled(given: Any) -> list[tuple[Any, Any]] | None:
    """Labels with their values, if it has labels of its own."""
    if hasattr(given, "iter_rows"):
        return [(row[0] if len(row) == 2 else row[:-1], row[-1]) for row in given.iter_rows()]
    if hasattr(given, "iterrows"):
        return list(given.iterrows())
    index = getattr(given, "index", None)
    if type(index).__name__ == "RangeIndex" and index is not None and index.name is None:
        if list(index) == list(range(len(index))):
            # Those are the numbers that pandas gives to a series without labels.
            return None
    return list(given.items()) if hasattr(given, "items") else None


def _arm_sizes(given: Any, factors: int) -> Iterator[str]:
    """One list for all groups, or one for each block. An arm's label has a part for each of the `factors`."""
    pairs = _labelled(given)
    if pairs is None:
        parts = each(given)
        if parts and isinstance(parts[0], Iterable):
            yield from (own for sizes in parts for own in _arm_sizes(sizes, factors))
        else:
            yield ",".join(map(_whole, parts))
        return
    blocks: dict[str, list[str]] = {}
    for label, sizes in pairs:
        if isinstance(sizes, Iterable):
            yield from (f"{_quoted(label)}:{own}" for own in _arm_sizes(sizes, factors))
            continue
        parts = list(label) if isinstance(label, tuple) else [label]
        block = _quoted(parts.pop(0)) + ":" if len(parts) > factors else ""
        arm = parts[0] if len(parts) == 1 else ":".join(map(_whole, parts))
        blocks.setdefault(block, []).append(f"{_quoted(arm)}={_whole(sizes)}")
    yield from (block + ",".join(sizes) for block, sizes in blocks.items())


def _levels(given: Any) -> list[str]:
    if isinstance(given, Mapping):
        return [f"{_quoted(column)}={_listed(labels)}" for column, labels in given.items()]
    return [own for part in given for own in _levels(part)] if _is_collection(given) else each(given)


def _values(name: str, given: Any, keywords: Mapping[str, Any]) -> Iterable[Any]:
    if isinstance(given, str):
        return [given]
    if name == "arm_sizes":
        treatment = keywords.get("treatment")
        factors = treatment.split(",") if isinstance(treatment, str) else each(treatment)
        return _arm_sizes(given, max(len(factors), 1))
    if name in ("levels", "categories"):
        return _levels(given)
    if name == "scores":
        return [",".join(f"{_quoted(word)}={score}" for word, score in dict(given).items())]
    parts = each(given)
    if name in ("arms", "wide") or (name == "treatment" and len(parts) > 1):
        return [_listed(parts)]
    return map(_whole, parts) if name in _COUNTS else parts


def flags(name: str, keywords: Mapping[str, Any]) -> list[str]:
    flag, given = "--" + name.removesuffix("_").replace("_", "-"), keywords[name]
    if given is None or isinstance(given, bool):
        return [flag] if given else []
    return [f"{flag}={value}" for value in _values(name, given, keywords)]
