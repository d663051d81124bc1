"""Exceptions and warnings."""

from __future__ import annotations

import inspect
import json
import warnings
from collections.abc import Iterable
from typing import Literal, NamedTuple, TypeAlias

_Message: TypeAlias = tuple[Literal["error", "warning", "note"], str, str | None, int | None, str]


class Message(NamedTuple):
    """One message about an input. As a string it shows the place, as the command does."""

    severity: Literal["error", "warning", "note"]
    text: str
    file: str | None
    line: int | None
    rendered: str

    def __str__(self) -> str:
        return self.rendered


def messages(serialized: str) -> list[Message]:
    """Reads the library's messages from JSON."""
    return [
        Message(found["severity"], found["message"], found["file"], found["line"], found["rendered"])
        for found in json.loads(serialized)
    ]


class Error(Exception):
    """Anything that mgc refuses. `file`, `line` and `message` are those of the first error among its `messages`."""

    def __init__(self, messages: Iterable[_Message]) -> None:
        self.messages = [Message(*message) for message in messages]
        first = min(self.messages, key=lambda message: message.severity != "error")
        self.file, self.line, self.message = first.file, first.line, first.text
        super().__init__(self.messages)

    def __str__(self) -> str:
        return "\n".join(map(str, self.messages))


class InputError(Error, ValueError):
    """The input or the request is faulty."""


class LimitError(Error):
    """A limit stopped the work. For a flag such as `--max-states`, pass `max_states` when reading."""


class MgcWarning(UserWarning):
    """Something looks like a mistake, or is not proved, but the work goes on."""


class Note(MgcWarning):
    """Something was done that you may want to know of."""


def warn(text: str, category: type[MgcWarning] = MgcWarning) -> None:
    """Warns at the line that called into the package."""
    level, frame = 1, inspect.currentframe()
    while frame and frame.f_globals.get("__package__") == __package__:
        level, frame = level + 1, frame.f_back
    warnings.warn(text, category, stacklevel=level)


def show(serialized: str) -> None:
    for message in messages(serialized):
        warn(message.rendered.removeprefix(f"{message.severity}: "), Note if message.severity == "note" else MgcWarning)
