"""What the parser found for one string."""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING

from . import _core, _nltk, _values

if TYPE_CHECKING:
    import nltk

    from ._languages import Language


class Tree:
    """One derivation. It prints as indented lines, and a notebook draws it."""

    def __init__(self, core: _core.Tree) -> None:
        self._core = core

    def to_svg(self) -> str:
        """The tree as a picture."""
        return self._core.svg()

    def to_latex(self) -> str:
        """A LaTeX document that draws the tree."""
        return self._core.latex()

    def to_nltk(self) -> nltk.Tree:
        """An `nltk.Tree` labelled with the features that each head has left. Its leaves are the items' exponents."""
        tree = _nltk.module().Tree
        done: list[nltk.Tree] = []
        for rule, exponent, features, children in reversed(self._core.nodes()):
            below = [done.pop() for _ in range(children)] if rule else [exponent or "ε"]
            done.append(tree(features, below))
        return done[0]

    def __repr__(self) -> str:
        return self._core.text().rstrip("\n")

    def _repr_svg_(self) -> str:
        return self.to_svg()


class Parse:
    """True if the string is in the language."""

    def __init__(self, language: Language, text: str, core: _core.Parse) -> None:
        self._language, self._core = language, core
        self.text = text
        self.read_up_to = core.read_up_to()
        """For a rejected string, the longest front of it that could be read."""

    def __bool__(self) -> bool:
        return self.read_up_to is None

    @cached_property
    def meanings(self) -> list[_values.Meaning]:
        """Its distinct meanings: integers, and any other term as text."""
        return [_values.meaning(text) for text in self._core.meanings()]

    @cached_property
    def derivations(self) -> int | float:
        """The number of its derivations, which may be `math.inf`."""
        return _values.count(self._core.derivations())

    @property
    def unknown_word(self) -> str | None:
        """For a rejected string, its first word that no string of the language has."""
        return self._core.unknown_word()

    @property
    def tokens(self) -> list[str] | None:
        """An accepted string, cut into the tokens that `write(tokens=True)` gives the same lexicon or grammar."""
        return self._core.tokens()

    def trees(self, limit: int = 100, *, fold: bool = False) -> list[Tree]:
        """Its first derivations. `fold` leaves adapters and links out. A grammar is compiled at level 1 for this."""
        lexicon = self._language._for_trees
        core = self._core if lexicon is self._language else lexicon.parse(self.text)._core
        return [Tree(tree) for tree in core.trees(fold, limit)]

    def tree(self, *, fold: bool = False) -> Tree:
        """Its first derivation. Raises `ValueError` for a rejected string."""
        if not self:
            raise ValueError(f"{self.text!r} is rejected, and has no tree")
        return self.trees(1, fold=fold)[0]

    def __repr__(self) -> str:
        return f"<Parse of {self.text!r}: {'accepted' if self else f'rejected after {self.read_up_to!r}'}>"

    def _repr_svg_(self) -> str | None:
        return self.tree().to_svg() if self and self._language._core.outline() else None
