#!/usr/bin/env python3
"""Times the Python package beside the command and NLTK's chart parser, and prints the table of docs/python.md.

Usage: benches/package.py BINARY DATA. It needs the packages mgc and nltk.
"""

import subprocess
import sys
import time
import warnings
from collections import deque
from collections.abc import Callable
from functools import partial
from pathlib import Path

import nltk

import mgc

REPEATS = 5


def seconds(work: Callable[[], object]) -> float:
    started = time.perf_counter()
    work()
    return time.perf_counter() - started


def accepted_by_nltk(grammar: nltk.CFG, sentences: list[str]) -> list[bool]:
    parser = nltk.ChartParser(grammar)

    def accepts(words: list[str]) -> bool:
        try:
            chart = parser.chart_parse(words)
        except ValueError:
            return False
        return any(chart.select(start=0, end=len(words), lhs=grammar.start(), is_complete=True))

    return [accepts(sentence.split()) for sentence in sentences]


def main() -> None:
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    warnings.simplefilter("ignore", mgc.MgcWarning)
    path = Path(sys.argv[2]) / "grammars/commandtalk.cfg"
    lines = path.with_name("commandtalk_sentences.txt").read_text("latin-1").splitlines()
    sentences = [line.split(" : ")[1] for line in lines if line[:1].isdigit()]

    def command(*arguments: str | Path) -> None:
        text = "\n".join(sentences).encode()
        subprocess.run(
            [sys.argv[1], *arguments], input=text, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, check=False
        )

    def parse_all() -> list[bool]:
        return list(map(bool, map(mgc.read(path).parse, sentences)))

    clock, german = "corpus:sorbian-clock", "corpus:german-numerals"
    cases: list[tuple[str, Callable[[], object], list[str | Path]]] = [
        ("compile the clock", lambda: str(mgc.compile(clock)), ["compile", clock]),
        ("compile CommandTalk at level 1", lambda: str(mgc.compile(path, level=1)), ["compile", path, "-O1"]),
        ("list the 999,999 German numerals", lambda: deque(mgc.read(german).generate(), 0), ["generate", german]),
        (f"read CommandTalk and parse its {len(sentences)} sentences", parse_all, ["parse", path]),
    ]
    print(f"| seconds, the best of {REPEATS} | package | command |\n|---|--:|--:|")
    for name, call, arguments in cases:
        runs = [(seconds(call), seconds(partial(command, *arguments))) for _ in range(REPEATS)]
        print(f"| {name} | {min(run[0] for run in runs):.2f} | {min(run[1] for run in runs):.2f} |", flush=True)
    grammar, ours, started = nltk.CFG.fromstring(path.read_text("latin-1")), seconds(parse_all), time.perf_counter()
    verdicts = accepted_by_nltk(grammar, sentences)
    theirs = time.perf_counter() - started
    if verdicts != parse_all():
        sys.exit("NLTK and mgc disagree")
    print(
        f"\nNLTK's chart parser takes {theirs:.0f} s for those sentences, which is {theirs / ours:.0f} times as long."
    )


if __name__ == "__main__":
    main()
