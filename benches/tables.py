#!/usr/bin/env python3
"""Measures how mgc learns from tables, and prints the tables of docs/tables.md.

Usage: benches/tables.py BINARY DATA [uninum|cldr|large|borders|extend|chart ...]. It needs GNU time,
Morfessor for `borders` and PyICU for `extend`. `chart` rewrites docs/uninum.svg and docs/sand.svg.
"""

import json
import random
import statistics
import subprocess
import sys
import tempfile
import time
import unicodedata
from collections.abc import Callable
from dataclasses import dataclass
from itertools import accumulate
from pathlib import Path
from typing import Protocol, cast
from urllib.parse import unquote

UNLIKE_LOCALES = ["en", "de", "fr", "ru", "zh", "ar", "fi", "hi", "tr", "ka", "sw", "vi"]
CHARTED = range(1, 101)


@dataclass(frozen=True)
class Run:
    items: int
    seconds: float
    mebibytes: float


@dataclass(frozen=True)
class Bench:
    binary: Path
    data: Path
    folder: Path

    def mgc(self, *arguments: str | Path, text: str | None = None, may_say_no: bool = False) -> str:
        command = ["time", "-f", "%M", "-o", self.folder / "peak", self.binary, *arguments]
        done = subprocess.run(list(map(str, command)), input=text, capture_output=True, encoding="utf-8", check=False)
        if done.returncode != 0 and not (may_say_no and done.returncode == 1):
            sys.exit(f"mgc {' '.join(map(str, arguments))} failed:\n{done.stderr}")
        return done.stdout

    def compiled(self, *arguments: str | Path) -> Run:
        """A run at -O3, whose strings and meanings must be proved."""
        started = time.perf_counter()
        lexicon = json.loads(self.mgc("compile", *arguments, "-O3", "--to", "json"))
        seconds = time.perf_counter() - started
        if (lexicon["report"]["verified"], lexicon["report"]["meanings"]) != ("proved", "proved"):
            sys.exit(f"{arguments[0]} is not proved")
        return Run(len(lexicon["items"]), seconds, int((self.folder / "peak").read_text()) / 1024)

    def rules_and_table(self, locale: str, last: int) -> tuple[Run, Run]:
        rules = [str(self.data / f"cldr/{locale}-SpelloutRules.txt"), "--range", f"1..{last}"]
        self.mgc("convert", *rules, "-o", self.folder / "listed.tsv")
        return self.compiled(*rules), self.compiled(self.folder / "listed.tsv")


def rows_of(path: Path) -> list[list[str]]:
    return [line.split("\t") for line in path.read_text("utf-8").splitlines()]


def show(heading: list[str], lines: list[list[str]]) -> None:
    for cells in [heading, ["---", *["--:"] * (len(heading) - 1)], *lines]:
        print(f"| {' | '.join(cells)} |")
    print(flush=True)


def totals(name: str, runs: list[Run]) -> list[str]:
    seconds = [run.seconds for run in runs]
    return [name, f"{sum(run.items for run in runs):,}", f"{statistics.median(seconds):.2f}", f"{max(seconds):.2f}"]


def uninum(bench: Bench) -> None:
    runs = [bench.compiled(path) for path in sorted(bench.data.glob("tables/*.tsv"))]
    show(["input", "items", "median seconds", "most seconds"], [totals(f"{len(runs)} UniNum tables", runs)])


def cldr(bench: Bench) -> None:
    locales = sorted({path.name.split("-")[0] for path in bench.data.glob("cldr/*Rules.txt")} - {"root"})
    pairs = [bench.rules_and_table(locale, 999) for locale in locales]
    lines = [
        totals(f"{len(pairs)} CLDR locales to 999, as rules", [rules for rules, _ in pairs]),
        totals("the same as tables", [table for _, table in pairs]),
    ]
    show(["input", "items", "median seconds", "most seconds"], lines)


def large(bench: Bench) -> None:
    lines = []
    for locale in UNLIKE_LOCALES:
        _, tenth = bench.rules_and_table(locale, 9_999)
        rules, table = bench.rules_and_table(locale, 99_999)
        measures = [f"{table.seconds:.1f}", f"{table.mebibytes:.0f}", f"{tenth.seconds:.1f}"]
        lines.append([locale, str(rules.items), str(table.items), *measures])
    show(["locale", "items from rules", "items from the table", "seconds", "MiB", "seconds to 9,999"], lines)


class Formatter(Protocol):
    def format(self, number: int) -> str: ...


def formatter_of(rules: Path) -> Formatter:
    """ICU, with the same rules."""
    import icu  # type: ignore[import-not-found,import-untyped,unused-ignore]

    formatter = icu.RuleBasedNumberFormat(rules.read_text("utf-8"), icu.Locale(rules.name.split("-")[0]))
    formatter.setDefaultRuleSet("%spellout-numbering")
    return cast(Formatter, formatter)


def continued(bench: Bench, rules: Path, rows: list[int], tested: list[int]) -> tuple[float, float, float]:
    """The share of the tested numbers that come out right, and the seconds and mebibytes of continuing."""
    table, grammar, formatter = bench.folder / "rows.tsv", bench.folder / "continued.cfg", formatter_of(rules)

    def spell(number: int) -> str:
        return unicodedata.normalize("NFC", formatter.format(number).replace("\xad", ""))

    table.write_text("".join(f"{number}\t{spell(number)}\n" for number in rows), "utf-8")
    started = time.perf_counter()
    bench.mgc("learn", table, "--extend", "999999", "-o", grammar)
    seconds, mebibytes = time.perf_counter() - started, int((bench.folder / "peak").read_text()) / 1024
    # A number has one predicted text, so it is right if the true text means it.
    texts = "".join(f"{spell(number)}\n" for number in tested)
    answers = bench.mgc("parse", grammar, text=texts, may_say_no=True).splitlines()
    right = sum(str(number) in answer.split("\t") for number, answer in zip(tested, answers, strict=True))
    return right / len(tested), seconds, mebibytes


def extend(bench: Bench) -> None:
    """Continues each locale from some of its rows, and tests 2,000 other numbers."""
    questionnaire = list(map(int, (bench.data / "questionnaire.txt").read_text().split()))
    notes = [*range(1, 31), *range(40, 100, 10), *range(100, 1_001, 100), 10_000]
    larger = [number for number in questionnaire if number > 100 and number not in notes]
    samples = {
        "`questionnaire.txt`": questionnaire,
        "`mgc elicit` without a table": list(map(int, bench.mgc("elicit", "--extend", "999999").split())),
        "1 to 30, round numbers, and some of `questionnaire.txt`": notes + random.Random(0).sample(larger, 53),
    }
    locales, lines = sorted(set(bench.data.glob("cldr/*Rules.txt")) - set(bench.data.glob("cldr/root*"))), []
    for name, rows in samples.items():
        tested = random.Random(1).sample(sorted(set(range(1, 1_000_000)) - set(rows)), 2_000)
        right, seconds, mebibytes = zip(*(continued(bench, rules, rows, tested) for rules in locales), strict=True)
        counts = [len(rows), sum(own == 1 for own in right), sum(own >= 0.99 for own in right)]
        times = [f"{statistics.median(seconds):.2f}", f"{max(seconds):.2f}", f"{max(mebibytes):.0f}"]
        lines.append([name, *map(str, counts), f"{statistics.mean(right):.1%}", *times])
    show(["rows from", "rows", "all right", "99% right", "mean", "median seconds", "most seconds", "most MiB"], lines)


def inner_borders(parts: list[str]) -> set[int]:
    return set(accumulate(map(len, parts[:-1])))


def by_mgc(bench: Bench, rows: list[list[str]]) -> list[list[str]]:
    table, lexicon = bench.folder / "sounds.tsv", bench.folder / "sounds.mg"
    table.write_text("".join(f"{number}\t{sounds}\n" for number, sounds, _ in rows), "utf-8")
    bench.mgc("compile", table, "-O1", "-o", lexicon)
    answers = bench.mgc("parse", lexicon, "--tokens", text="".join(f"{sounds}\n" for _, sounds, _ in rows))
    return [[unquote(token) for token in line.split("\t")[0].split(" ")] for line in answers.splitlines()]


def by_morfessor(_: Bench, rows: list[list[str]]) -> list[list[str]]:
    import morfessor  # type: ignore[import-not-found,import-untyped,unused-ignore]

    random.seed(0)
    morfessor.utils.show_progress_bar = False
    model = morfessor.BaselineModel()
    model.load_data([(1, sounds) for _, sounds, _ in rows])
    model.train_batch()
    return [model.segment(sounds) for _, sounds, _ in rows]


def borders(bench: Bench) -> None:
    languages = [rows_of(path) for path in sorted(bench.data.glob("morphemes/*.tsv"))]
    wanted = [inner_borders(row[2].split("+")) for rows in languages for row in rows]
    lines = []
    for name, method in [("mgc at `-O1`", by_mgc), ("Morfessor 2, default settings", by_morfessor)]:
        found = [inner_borders(parts) for rows in languages for parts in method(bench, rows)]
        right = sum(len(own & gold) for own, gold in zip(found, wanted, strict=True))
        precision, recall = right / sum(map(len, found)), right / sum(map(len, wanted))
        scores = [precision, recall, statistics.harmonic_mean([precision, recall])]
        lines.append([name, *(f"{score:.3f}" for score in scores)])
    show(["method", "precision", "recall", "F1"], lines)


def chart(bench: Bench) -> None:
    lines = ["language\tmeaning\ttext"]
    for path in sorted(bench.data.glob("tables/*.tsv")):
        rows = [(int(number), text) for number, text in rows_of(path) if int(number) in CHARTED]
        if {number for number, _ in rows} == set(CHARTED):
            lines += [f"{path.stem}\t{number}\t{text}" for number, text in rows]
    table = bench.folder / "uninum.tsv"
    table.write_text("\n".join(lines), "utf-8")
    bench.mgc("compare", table, "-O1,3", "-o", Path(__file__).resolve().parent.parent / "docs/uninum.svg")
    sand = Path(__file__).resolve().parent.parent / "docs/sand.svg"
    short = "Great Andamanese,Onge,Jarawa,Tilung"
    bench.mgc("compare", bench.data / "sand", "--common", "--leave-out", short, "--breakdown", "-Og", "-o", sand)


def main() -> None:
    parts: dict[str, Callable[[Bench], None]] = {
        part.__name__: part for part in [uninum, cldr, large, borders, extend, chart]
    }
    if len(sys.argv) < 3 or not set(sys.argv[3:]) <= set(parts):
        sys.exit(__doc__)
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(Path(sys.argv[1]).resolve(), Path(sys.argv[2]).resolve(), Path(folder))
        for name in sys.argv[3:] or parts:
            parts[name](bench)


if __name__ == "__main__":
    main()
