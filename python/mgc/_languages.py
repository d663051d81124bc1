"""Grammars and lexica."""

from __future__ import annotations

import itertools
import json
import os
import uuid
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from . import _core, _errors, _html, _nltk, _values
from ._parse import Parse

if TYPE_CHECKING:
    import nltk


class Item(NamedTuple):
    """One item of a lexicon. Its kind is `word`, `remove`, `select`, `link` or `marker`."""

    exponent: str
    features: tuple[str, ...]
    kind: str
    meaning: _values.Meaning | None


@dataclass(frozen=True)
class Extension:
    """How a table was continued. As a string it says so in words."""

    last: int
    attested: int
    predicted: int
    """The numbers whose strings are guesses."""
    left_out: int
    """The numbers that no pattern supports."""
    gaps: list[range]
    """The first runs of those."""
    numerals: int
    """The numbers that have a row."""
    from_the_others: int
    """How many of them the other rows would have predicted."""
    bases: list[int]
    summary: str = field(repr=False)

    def __str__(self) -> str:
        return self.summary


class Language:
    """What grammars and lexica share."""

    _usual_format = "cfg"

    def __init__(self, core: _core.Document) -> None:
        self._core = core
        self._writer: _core.Document | _core.Compiled = core
        self.name = core.name()
        """What messages call it."""

    @cached_property
    def extension(self) -> Extension | None:
        """How it was continued, if it comes from a table that was."""
        if not (found := self._core.extension()):
            return None
        fields = json.loads(found[0])
        gaps = [range(gap["start"], gap["end"] + 1) for gap in fields.pop("gaps")]
        return Extension(**fields, gaps=gaps, summary=found[1])

    @cached_property
    def _parser(self) -> _core.Parser:
        return _core.Parser(self._core)

    @cached_property
    def _for_trees(self) -> Language:
        return self if self._core.outline() else Lexicon(self._core.compile({"level": "1"}, None).document())

    def parse(self, text: str) -> Parse:
        """Parses a string, which must match exactly, spaces included."""
        return Parse(self, text, self._parser.parse(text))

    def __contains__(self, text: object) -> bool:
        return isinstance(text, str) and bool(self.parse(text))

    def count(self, *, max_length: int | None = None, value: object = None) -> int | float:
        """The number of distinct strings, which may be `math.inf`. The arguments are those of `generate`."""
        return _values.count(_core.Stream.count(self._core, max_length, None if value is None else _values.term(value)))

    def generate(self, *, max_length: int | None = None, value: object = None) -> Iterator[str]:
        """Yields the strings lazily, shortest first. `max_length` counts characters, and `value` is a meaning."""
        return self._stream(max_length, value, None)

    def sample(self, count: int, *, seed: int = 0, max_length: int | None = None, value: object = None) -> list[str]:
        """Draws strings with replacement, each equally likely. An infinite language needs `max_length`."""
        return list(itertools.islice(self._stream(max_length, value, seed), count))

    def _stream(self, max_length: int | None, value: object, seed: int | None) -> Iterator[str]:
        stream = _core.Stream(self._core, max_length, None if value is None else _values.term(value), seed)
        # A chain drops its source on an exception such as Ctrl-C, and that ends the stream's thread.
        return itertools.chain.from_iterable(iter(stream.next_batch, []))

    def _export(
        self, format: str | None, *, tokens: bool = False, commas: bool = False, nltk: bool = False
    ) -> tuple[str, str | None]:
        text, symbols, messages = self._writer.export((format or self._usual_format, tokens, commas, nltk))
        _errors.show(messages)
        return text, symbols

    def write(self, format: str | None = None, *, tokens: bool = False) -> str:
        """The text in a notation such as `plain`, `json`, `prolog`, `latex` or `cfg`."""
        return self._export(format, tokens=tokens)[0]

    def save(self, path: str | os.PathLike[str], format: str | None = None, *, tokens: bool = False) -> None:
        """Writes a file, by default in the notation of its ending. A failure leaves an existing file as it was."""
        target = Path(path)
        text, symbols = self._export(
            format or _core.format_of_ending(str(target)), tokens=tokens, commas=target.suffix == ".csv"
        )
        if symbols is not None:
            _replace(Path(f"{target}.syms"), symbols)
        _replace(target, text)

    def to_nltk(self) -> nltk.CFG:
        """An `nltk.CFG` over the same terminals. It has no meanings and no joining text."""
        return _nltk.module().CFG.fromstring(self._export("cfg", nltk=True)[0])


def _replace(path: Path, text: str) -> None:
    target = path.resolve()
    staged = target.with_name(f".{uuid.uuid4().hex}.tmp")
    try:
        staged.write_bytes(text.encode())
        if target.exists():
            staged.chmod(target.stat().st_mode)
        staged.replace(target)
    finally:
        staged.unlink(missing_ok=True)


class Grammar(Language):
    """A context-free or multiple context-free grammar, or a table."""

    def __init__(self, core: _core.Document) -> None:
        super().__init__(core)
        self.irregular: list[str] = []
        """If it was learned: the rows that break a pattern, as irregular words and typing slips do."""
        self.layout = core.layout()
        """If it is from a table: one line that says which rows and columns were read, and as what."""

    def __str__(self) -> str:
        try:
            return self.write()
        except _errors.Error:
            return self.write("mcfg")

    def __repr__(self) -> str:
        return f"<Grammar {self.name}>"

    def _repr_html_(self) -> str:
        return _html.block(_html.lines(str(self)))


class Lexicon(Language):
    """A Minimalist Grammar lexicon. It prints in the `plain` notation, and a notebook shows it as a table."""

    _usual_format = "plain"

    def __init__(self, core: _core.Document, compiled: _core.Compiled | None = None) -> None:
        super().__init__(core)
        outline, report = core.outline(), compiled.report() if compiled else (None, None, False)
        if outline is None:
            raise TypeError("a lexicon comes from mgc.read or mgc.compile")
        self._writer = compiled or core
        self.start: str = outline[0]
        self.join: str = outline[1]
        """The text between exponents."""
        self._length, self.feature_count, self.bits = outline[2:]
        self.summary: str | None = report[0]
        """If it was compiled: its size, and what was proved of it."""
        self.proved: bool | None = report[1]
        """If it was compiled: whether its strings and meanings are proved to be those of its source."""

    @cached_property
    def items(self) -> list[Item]:
        """The items, in the order in which they are written."""
        return [
            Item(exponent, tuple(features), kind, None if meaning is None else _values.meaning(meaning))
            for exponent, features, kind, meaning in self._core.items()
        ]

    @cached_property
    def legend(self) -> dict[str, str]:
        """What each category and licensee stands for. A licensee has its `-` in front."""
        return dict(self._core.legend())

    def __len__(self) -> int:
        return self._length

    def __str__(self) -> str:
        return self._core.plain()

    def __repr__(self) -> str:
        return f"<Lexicon of {len(self)} items, start {self.start}>"

    def _repr_html_(self) -> str:
        width = 3 if self._core.has_meanings() else 2
        rows = [
            [exponent or "ε", " ".join(features), meaning or ""][:width]
            for exponent, features, _, meaning in self._core.items()
        ]
        legend = _html.table(["feature", "stands for"], list(self.legend.items())) if self.legend else ""
        return _html.block(
            _html.table(["exponent", "features", "meaning"][:width], rows),
            legend,
            _html.lines(self.summary or repr(self)),
        )
