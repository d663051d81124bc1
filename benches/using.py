#!/usr/bin/env python3
"""Measures `find` on running text, and listing with meanings beside ICU. It prints the tables of docs/using.md.

Usage: benches/using.py BINARY DATA. It needs GNU time and PyICU. The prose is the project's own manual, repeated.
"""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

from tables import formatter_of, show

RUNS = 3
MEGABYTE = 1_000_000


def best(binary: Path, *arguments: str, text: bytes = b"") -> tuple[float, float]:
    """The least seconds of some runs, and the mebibytes of the last."""
    with tempfile.TemporaryDirectory() as folder:
        source, peak, seconds = Path(folder) / "text", Path(folder) / "peak", []
        source.write_bytes(text)
        for _ in range(RUNS):
            with source.open("rb") as stdin:
                started = time.perf_counter()
                command = ["time", "-f", "%M", "-o", str(peak), str(binary), *arguments]
                subprocess.run(command, stdin=stdin, stdout=subprocess.DEVNULL, check=True)
                seconds.append(time.perf_counter() - started)
        return min(seconds), int(peak.read_text()) / 1024


def find(binary: Path) -> None:
    pages = sorted((Path(__file__).resolve().parent.parent / "docs").glob("*.md"))
    prose = b"".join(page.read_bytes() for page in pages)
    lines = []
    for name, megabytes, separator in [("lines", 10, b"\n"), ("lines", 100, b"\n"), ("one line", 10, b" ")]:
        text = (prose * (megabytes * MEGABYTE // len(prose) + 1)).replace(b"\n", separator)
        seconds, mebibytes = best(binary, "find", "corpus:english-numerals", "--ignore-case", text=text)
        lines.append([f"{megabytes} MB in {name}", f"{len(text) / MEGABYTE / seconds:.0f}", f"{mebibytes:.0f}"])
    show(["text", "MB a second", "MiB"], lines)


def listing(binary: Path, data: Path) -> None:
    lines = []
    for locale in ["en", "de", "ru"]:
        rules = data / f"cldr/{locale}-SpelloutRules.txt"
        formatter, started = formatter_of(rules), time.perf_counter()
        for number in range(1, 1_000_000):
            formatter.format(number)
        by_icu = time.perf_counter() - started
        own = [best(binary, "generate", str(rules), *flags)[0] for flags in [[], ["--meanings"]]]
        lines.append([locale, *(f"{seconds:.2f}" for seconds in [*own, by_icu])])
    show(["seconds for 999,999 numerals", "strings alone", "with meanings", "ICU, called from Python"], lines)


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    find(Path(sys.argv[1]).resolve())
    listing(Path(sys.argv[1]).resolve(), Path(sys.argv[2]))
