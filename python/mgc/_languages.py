"""Grammars and lexica."""

from __future__ import annotations

import itertools
import json
import os
import uuid
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from . import _core, _errors, _html, _nltk, _values
from ._parse import Parse
from ._results import Match, Miss, Tested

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
        self._lexica: dict[str, Language] = {}
        self._finders: dict[bool, _core.Finder] = {}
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

    def _as_lexicon(self, level: str) -> Language:
        if not self._core.outline() and level not in self._lexica:
            self._lexica[level] = Lexicon(self._core.compile({"level": level}, None).document())
        return self._lexica.get(level, self)

    def __reduce__(self) -> tuple[object, ...]:
        """It is pickled as the text of a notation, with what is known of it. Its limits are then the usual ones."""
        notation = "json" if self._core.outline() else "cfg"
        try:
            text = self._core.export((notation, False, False, False))[0]
        except _errors.Error:
            notation, text = "mcfg", self._core.export(("mcfg", False, False, False))[0]
        known = {name: value for name, value in vars(self).items() if not name.startswith("_")}
        return _restored, (type(self), notation, text), known | {"extension": self.extension}

    def parse(self, text: str | Sequence[str]) -> Parse:
        """Parses a string, which must match exactly, spaces included, or a list of words.

        Words are joined by the joining text. Where there is none, they are tried with spaces and then without.
        """
        if isinstance(text, str):
            return Parse(self, text, self._parser.parse(text))
        parse = self.parse((self._core.join() or " ").join(text))
        return parse if parse or self._core.join() else self.parse("".join(text)) or parse

    def find(self, text: str, *, ignore_case: bool = False) -> list[Match]:
        """Its strings in a text: the longest from the left, which begin and end at the borders of words."""
        if ignore_case not in self._finders:
            self._finders[ignore_case] = _core.Finder(self._core, ignore_case)
        found = self._finders[ignore_case].find(text)
        return [Match(start, end, text[start:end], list(map(_values.meaning, own))) for start, end, own in found]

    def replace(self, text: str, *, ignore_case: bool = False) -> str:
        """The text with each match replaced by its meaning. One that has several, or none, stays, with a note."""
        pieces, written = [], 0
        for match in self.find(text, ignore_case=ignore_case):
            if len(match.meanings) == 1:
                pieces += [text[written : match.start], str(match.meanings[0])]
                written = match.end
            else:
                _errors.warn(f"{match.text!r} has {len(match.meanings)} meanings, and is left as it is", _errors.Note)
        return "".join([*pieces, text[written:]])

    def spell(self, values: Iterable[object], *, max_length: int | None = None, limit: int = 100) -> list[list[str]]:
        """For each meaning, its first strings."""
        return _core.spell(self._core, list(map(_values.term, values)), max_length, limit)

    def test(self, judgments: str | os.PathLike[str] | Iterable[str]) -> Tested:
        """Runs judgments: a file in UTF-8, a text of several lines, or a list of lines.

        `*` marks a bad sentence, and a meaning may follow a tab.
        """
        if isinstance(judgments, os.PathLike) or isinstance(judgments, str) and "\n" not in judgments:
            judgments = Path(judgments).read_text("utf-8")
        found = json.loads(self._core.test(judgments if isinstance(judgments, str) else "\n".join(judgments)))
        return Tested(found["judgments"], [Miss(**miss) for miss in found["misses"]])

    def __contains__(self, text: object) -> bool:
        return isinstance(text, str) and bool(self.parse(text))

    def count(self, *, max_length: int | None = None, value: object = None) -> int | float:
        """The number of distinct strings, which may be `math.inf`. The arguments are those of `generate`."""
        return _values.count(_core.Stream.count(self._core, max_length, None if value is None else _values.term(value)))

    def generate(self, *, max_length: int | None = None, value: object = None) -> Iterator[str]:
        """Yields the strings lazily, shortest first. `max_length` counts characters, and `value` is a meaning."""
        return _each(self._stream(max_length, value, None, False))

    def generate_with_meanings(self, *, max_length: int | None = None) -> Iterator[tuple[str, list[_values.Meaning]]]:
        """As `generate`, each string with its meanings."""
        entries = _each(self._stream(max_length, None, None, True))
        return (
            (text, list(map(_values.meaning, own.splitlines()))) for text, own in zip(entries, entries, strict=True)
        )

    def sample(self, count: int, *, seed: int = 0, max_length: int | None = None, value: object = None) -> list[str]:
        """Draws strings with replacement, each equally likely. Failing that, it draws derivations, with a note."""
        stream = self._stream(max_length, value, seed, False)
        drawn = list(itertools.islice(_each(stream), count))
        if note := stream.note():
            _errors.warn(note, _errors.Note)
        return drawn

    def _stream(self, max_length: int | None, value: object, seed: int | None, meanings: bool) -> _core.Stream:
        return _core.Stream(self._core, max_length, None if value is None else _values.term(value), seed, meanings)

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


def _each(stream: _core.Stream) -> Iterator[str]:
    # A chain drops its source on an exception such as Ctrl-C, and that ends the stream's thread.
    return itertools.chain.from_iterable(iter(stream.next_batch, []))


def _restored(kind: type[Language], notation: str, text: str) -> Language:
    return kind(_core.Document.read(text, False, {"format": notation})[0][1])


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
