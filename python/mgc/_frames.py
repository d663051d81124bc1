"""A data frame as rows of typed cells."""

import datetime
import math
import numbers
from collections.abc import Iterable, Sequence
from typing import Protocol, TypeAlias, runtime_checkable

from . import _values

Cell: TypeAlias = str | float | tuple[str, int, int, int]


class Index(Protocol):
    @property
    def names(self) -> Sequence[object]: ...
    def tolist(self) -> list[object]: ...


@runtime_checkable
class Frame(Protocol):
    @property
    def columns(self) -> Index: ...
    @property
    def index(self) -> Index: ...
    def itertuples(self, *, index: bool, name: None) -> Iterable[tuple[object, ...]]: ...


def _cell(value: object) -> Cell:
    if isinstance(value, str):
        return value
    if value is None or type(value).__name__ in ("NAType", "NaTType"):
        return ""
    if isinstance(value, bool):
        return str(value)
    if isinstance(value, numbers.Integral):
        return _values.term(value)
    if isinstance(value, numbers.Real):
        return "" if math.isnan(value) else float(value)
    if isinstance(value, datetime.time):
        return ("time", value.hour, value.minute, value.second)
    if isinstance(value, datetime.timedelta) and value >= datetime.timedelta(0):
        minutes, second = divmod(round(value.total_seconds()), 60)
        return ("time", minutes // 60, minutes % 60, second)
    if isinstance(value, datetime.datetime) and value.time() != datetime.time(0):
        return str(value)
    if isinstance(value, datetime.date):
        return ("date", value.year, value.month, value.day)
    return str(value)


def rows(frame: Frame) -> tuple[list[list[Cell]], bool]:
    """The rows, and whether the first is a header.

    Column names 0, 1, 2 and so on are none. The index is a column if it has a name, or if it does not just count
    from 0 and no other column has meanings.
    """
    headings, labels = frame.columns.tolist(), frame.index.tolist()
    body = [list(row) for row in frame.itertuples(index=False, name=None)]
    has_header = headings != list(range(len(headings)))
    names = list(frame.index.names)
    has_meanings = any(_is_meanings(column) for column in zip(*body, strict=True))
    if any(names) or labels != list(range(len(labels))) and not has_meanings:
        fronts = [list(label) if isinstance(label, tuple) else [label] for label in labels]
        body = [front + row for front, row in zip(fronts, body, strict=True)]
        unnamed = "number" if _is_meanings(labels) and not has_meanings else ""
        headings = [name or unnamed for name in names] + headings
    return [list(map(_cell, row)) for row in [headings] * has_header + body], has_header


def _is_meanings(column: Sequence[object]) -> bool:
    cells = [cell for cell in map(_cell, column) if cell != ""]
    return 2 * sum(not isinstance(cell, str) or cell.lstrip("-")[:1].isdigit() for cell in cells) > len(cells)
