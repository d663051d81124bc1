"""Tables for a notebook. Users' text stays text: neither HTML nor MathJax reads it."""

from collections.abc import Sequence
from html import escape

MOST_ROWS = 300
_CELL = 'style="text-align: left; white-space: pre-wrap"'


def table(heading: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    def line(tag: str, cells: Sequence[str]) -> str:
        return "<tr>" + "".join(f"<{tag} {_CELL}>{escape(cell)}</{tag}>" for cell in cells) + "</tr>"

    more = [[f"… and {len(rows) - MOST_ROWS} more"]] if len(rows) > MOST_ROWS else []
    body = "".join(line("td", row) for row in [*rows[:MOST_ROWS], *more])
    return f"<table><thead>{line('th', heading)}</thead><tbody>{body}</tbody></table>"


def lines(text: str) -> str:
    shown = text.splitlines()
    shown[MOST_ROWS:] = ["…"] if len(shown) > MOST_ROWS else []
    return '<pre style="font-family: monospace">' + escape("\n".join(shown)) + "</pre>"


def block(*parts: str) -> str:
    return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(parts)}</div>'
