"""Compiles grammars to small Minimalist Grammar lexica, and proves them exact.

>>> import mgc
>>> lexicon = mgc.compile("corpus:german-numerals", level="g")
>>> lexicon.count(), lexicon.parse("vierzehn").meanings
(999999, [14])
"""

from . import _core
from ._compare import Comparison, compare
from ._errors import Error, InputError, LimitError, Message, MgcWarning, Note
from ._languages import Extension, Grammar, Item, Lexicon
from ._parse import DerivedTree, Parse, Tree
from ._results import Match, Miss, Tested
from ._sources import Question, elicit, learn, read
from ._tasks import Check, Order, check, compile, order
from ._values import Term

__version__: str = _core.VERSION

CORPORA: tuple[str, ...] = tuple(f"corpus:{name}" for name in _core.corpora())
"""The built-in grammars, as `read` and `compile` take them."""

__all__ = [
    "CORPORA",
    "Check",
    "Comparison",
    "DerivedTree",
    "Error",
    "Extension",
    "Grammar",
    "InputError",
    "Item",
    "Lexicon",
    "LimitError",
    "Match",
    "Message",
    "MgcWarning",
    "Miss",
    "Note",
    "Order",
    "Parse",
    "Question",
    "Term",
    "Tested",
    "Tree",
    "check",
    "compare",
    "compile",
    "elicit",
    "learn",
    "order",
    "read",
]
