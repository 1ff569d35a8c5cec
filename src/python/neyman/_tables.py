"""Frames and dicts of columns, in the form that the native module takes."""

from __future__ import annotations

import csv
import io
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from ._errors import InputError

# A header; then "int64" or "float64" with the raw values, or "objects" with a list.
Column = tuple[str, str, bytes | Sequence[object]]


def _named_columns(table: Any) -> Iterator[tuple[str, Any]]:
    if hasattr(table, "get_columns"):
        yield from ((column.name, column) for column in table.get_columns())
    elif isinstance(table, Mapping) or hasattr(table, "iloc"):
        yield from ((str(name), column) for name, column in table.items())
    else:
        kind = type(table).__name__
        raise TypeError(f"a table is a path, a pandas or Polars frame, or a dict of columns, and not {kind}")


def index_names(table: Any) -> list[str]:
    """The named levels of a pandas index that are not columns as well."""
    if not hasattr(table, "iloc"):
        return []
    taken = {str(name) for name, _ in table.items()}
    return [str(name) for name in table.index.names if name is not None and str(name) not in taken]


def _with_index(table: Any) -> Iterator[tuple[str, Any]]:
    yield from _named_columns(table)
    for name in index_names(table):
        level = [str(own) for own in table.index.names].index(name)
        yield name, table.index.get_level_values(level)


def _objects(name: str, column: Any) -> list[object]:
    if isinstance(column, str | bytes | Mapping) or not hasattr(column, "__iter__"):
        raise InputError(f"the column {name!r} must be a sequence with a value for each unit", column=name)
    if str(getattr(column, "dtype", "")).lower() in ("float32", "float16"):
        # As a wider float, 0.1 would gain digits that were never written.
        return list(column.cast(str) if hasattr(column, "cast") else column.astype(str))
    return list(column.to_list() if hasattr(column, "get_chunks") else column)


def _column(name: str, column: Any) -> Column:
    kind = str(getattr(column, "dtype", ""))
    if kind in ("Int64", "Float64") and hasattr(column, "null_count") and not column.null_count():
        try:
            column, kind = column.to_numpy(), kind.lower()
        except ImportError:
            pass
    if kind in ("int64", "float64") and getattr(column, "ndim", 1) == 1:
        return name, kind, (column.to_numpy() if hasattr(column, "to_numpy") else column).tobytes()
    return name, "objects", _objects(name, column)


def columns(table: Any) -> list[Column]:
    found = [_column(name, column) for name, column in _with_index(table)]
    lengths = [len(values) // (1 if kind == "objects" else 8) for _, kind, values in found]
    for (name, _, _), length in zip(found, lengths, strict=True):
        if length != lengths[0]:
            message = f"the column {name!r} has {length} values, and {found[0][0]!r} has {lengths[0]}"
            raise InputError(message, column=name)
    return found


def levels(table: Any) -> dict[str, list[object]]:
    """The categories of each column that has some. The reader knows which of these are treatments."""
    found = {}
    for name, column in _with_index(table):
        dtype: Any = getattr(column, "dtype", None)
        if name.strip() and (str(dtype) == "category" or str(dtype).startswith("Enum")):
            found[name] = list(dtype.categories)
    return found


def as_csv(table: Any) -> str:
    named = [[name, *_objects(name, column)] for name, column in _named_columns(table)]
    if len({len(column) for column in named}) > 1:
        raise InputError("the columns of assignments= differ in length")
    text = io.StringIO()
    csv.writer(text).writerows(zip(*named, strict=True))
    return text.getvalue()
