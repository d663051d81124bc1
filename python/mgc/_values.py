"""Numbers and meanings, between Python and the text that mgc has for them."""

import datetime
import decimal
import math
import numbers
import re
from typing import TypeAlias

Meaning: TypeAlias = "int | Term"


class Term(str):
    """A meaning that is no integer. It is its text, such as `time(18, 15)`, and also has a name and arguments."""

    __slots__ = ()

    @property
    def name(self) -> str | None:
        """`time` for `time(18, 15)`, and `noon` for `noon`. A function or a sum has none."""
        return self._parts()[0]

    @property
    def arguments(self) -> tuple[Meaning, ...]:
        """`(18, 15)` for `time(18, 15)`."""
        return tuple(map(meaning, self._parts()[1]))

    def _parts(self) -> tuple[str | None, list[str]]:
        found = re.fullmatch(r"([^λ(+*\s-][^(+*\s]*)(?:\((.+)\))?", self)
        if not found or not found[2]:
            return found and found[1], []
        arguments, depth = [""], 0
        for letter in found[2]:
            depth += {"(": 1, ")": -1}.get(letter, 0)
            if depth < 0:
                return None, []
            if letter == "," and depth == 0:
                arguments.append("")
            else:
                arguments[-1] += letter
        return found[1], [argument.strip() for argument in arguments]


def integer(digits: str) -> int:
    # `int` refuses more than 4,300 digits.
    return int(decimal.Decimal(digits))


def count(digits: str | None) -> int | float:
    return math.inf if digits is None else integer(digits)


def meaning(text: str) -> Meaning:
    return integer(text) if re.fullmatch(r"-?[0-9]+", text) else Term(text)


def term(value: object) -> str:
    """The text of a whole number, of a time of day, of a date, or of a term."""
    if isinstance(value, numbers.Integral) or isinstance(value, float) and value.is_integer():
        return str(decimal.Decimal(int(value)))
    if isinstance(value, datetime.time) and not value.second and not value.microsecond:
        return f"time({value.hour}, {value.minute})"
    text = value.isoformat().removesuffix("T00:00:00") if isinstance(value, datetime.date) else value
    if isinstance(text, str) and (date := re.fullmatch(r"\s*([0-9]{4})-([0-9]{2})-([0-9]{2})\s*", text)):
        return f"date({', '.join(str(int(part)) for part in date.groups())})"
    # Other dates, such as 2-1-2024, would pass as differences.
    if isinstance(value, str) and not re.search(r"[|#@\[\r\n]|^\s*[0-9]+-[0-9]+-[0-9]+\s*$", value):
        return re.sub(r"^\s*([0-9]{1,2}):([0-9]{2})\s*$", r"time(\1, \2)", value)
    raise ValueError(f"{value!r} is no meaning: give a whole number, a time such as '18:15', or a term such as 'f(1)'")
