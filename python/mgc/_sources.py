"""Reading whatever may stand for a grammar, a lexicon or a table."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Literal, NamedTuple, Protocol, TypeAlias, TypedDict, runtime_checkable

from . import _core, _errors, _frames, _nltk, _values
from ._languages import Grammar, Language, Lexicon

if TYPE_CHECKING:
    from typing_extensions import Unpack

CORPUS = "corpus:"


@runtime_checkable
class DataFrame(Protocol):
    @property
    def columns(self) -> object: ...
    def to_csv(self, *, index: bool) -> str: ...


Source: TypeAlias = str | os.PathLike[str] | Language | _nltk.NltkGrammar | DataFrame
Table: TypeAlias = Source | Mapping[object, object] | Iterable[object]


class ReadOptions(TypedDict, total=False):
    """The command's flags for reading. `format` is `--from`, and `numbers=(low, high)` is `--range`."""

    format: str
    start: str
    join: str
    encoding: str
    numbers: tuple[int, int]
    locale: str
    meaning_column: str | int
    text_column: str | int
    language: str
    sheet: str
    header: bool
    variants: bool
    date_order: Literal["dmy", "mdy"]
    extend: int
    read_meanings: bool
    numbered_empty: bool
    drop_meanings: bool
    max_file_size: int
    max_rules: int
    max_nesting: int
    max_repeat: int
    max_import_depth: int
    max_states: int
    max_automaton: int


def is_text(source: str) -> bool:
    """Whether a string holds rules or items, and is no path."""
    return bool(re.search(r"\n|->|→|<-|::|=.*;", source)) and not os.path.exists(source)


def documents(source: Source, options: Mapping[str, object], each: bool) -> list[tuple[str | None, _core.Document]]:
    """With `each`, a table gives a document for each language. Those of several have names."""
    if isinstance(source, Language):
        if others := [name for name in options if name != "extend"]:
            raise TypeError(f"{source!r} has been read already, so {', '.join(others)} cannot apply")
        last = options.get("extend")
        return [(None, source._core.extend(last) if isinstance(last, int) else source._core)]
    found: list[tuple[str | None, _core.Document]]
    if isinstance(source, str) and source.startswith(CORPUS):
        found = [(None, _core.Document.corpus(source.removeprefix(CORPUS), options))]
    elif isinstance(source, str) and is_text(source):
        found = _core.Document.read(source, each, options)
    elif isinstance(source, str | os.PathLike):
        found = _core.Document.read((os.fspath(source),), each, options)
    elif isinstance(source, _frames.Frame):
        rows, has_header = _frames.rows(source)
        found = _core.Document.read(rows, each, {"header": has_header, **options})
    elif isinstance(source, DataFrame):
        found = _core.Document.read(source.to_csv(index=False), each, {**options, "format": "table"})
    elif isinstance(source, _nltk.NltkGrammar):
        notation, text = _nltk.as_text(source)
        found = _core.Document.read(text, each, {**options, "format": notation})
    else:
        raise TypeError(f"cannot read a {type(source).__name__}; for pairs or a dict, call mgc.learn")
    for _, core in found:
        _errors.show(core.messages())
    return found


def document(source: Source, options: Mapping[str, object]) -> _core.Document:
    return documents(source, options, False)[0][1]


def read(source: Source, **options: Unpack[ReadOptions]) -> Grammar | Lexicon:
    """Reads a path, `corpus:NAME`, the text of a grammar or lexicon, one of NLTK's grammars, or a data frame.

    The notation is detected. A string counts as text if it has a line break, an arrow or `::`, and names no file.
    """
    core = document(source, options)
    return Lexicon(core) if core.outline() else Grammar(core)


def learn(table: Table, **options: Unpack[ReadOptions]) -> Grammar:
    """Finds a grammar with exactly the strings and meanings of a table, and proves that.

    The table is a file, a data frame, pairs of a meaning and a text, a dict from meanings to a text or a list of them,
    or texts alone. A number may also stand second. With `extend=N` it also has the numerals to N that the rows predict,
    which its `extension` counts.
    """
    learned = Grammar(_table(table, options).learn())
    learned.irregular = [message.text for message in _errors.messages(learned._core.messages())]
    return learned


class Question(NamedTuple):
    """A number to ask a speaker for, and what the patterns predict for it."""

    number: int
    predicted: str | None


def elicit(table: Table | None = None, *, limit: int | None = None, **options: Unpack[ReadOptions]) -> list[Question]:
    """The numbers up to `extend` to ask a speaker for next, the most useful first. There are none once nothing is
    in doubt. Without a table they are a questionnaire for an unknown language.
    """
    last = options.pop("extend", None)
    if last is None:
        raise TypeError("say how far the numerals should go, as in extend=999")
    if table is None:
        return [Question(number, None) for number in _core.questionnaire(last)[:limit]]
    return [Question(*question) for question in _table(table, options).elicit(last)[:limit]]


def _table(table: Table, options: Mapping[str, object]) -> _core.Document:
    if isinstance(table, str | os.PathLike | Language | DataFrame | _nltk.NltkGrammar):
        return document(table, options)
    rows = table.items() if hasattr(table, "items") else table
    rules = [f"S -> {word}" for row in rows for word in _words(row)]
    listed = document("\n".join(['%join ""', *rules, ""]), {**options, "format": "cfg", "extend": None})
    return document(Grammar(listed), {"extend": options.get("extend")})


def _words(row: object) -> list[str]:
    """The right sides of the rules for one row."""
    match row:
        case str():
            return [_core.quote(row)]
        case (meaning, str() as text):
            return [f"{_core.quote(text)} => {_values.term(meaning)}"]
        case (meaning, list() | tuple() as texts):
            return [word for text in texts for word in _words((meaning, text))]
        case (str() as text, meaning):
            return _words((meaning, text))
    raise TypeError(f"{row!r} is neither a text nor a pair of a meaning and a text")
