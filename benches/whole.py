#!/usr/bin/env python3
"""Prints the time and peak memory of whole runs of mgc, as a Markdown table.

Usage: benches/whole.py BINARY DATA [PART_OF_A_NAME]. It needs GNU time.
"""

import random
import resource
import statistics
import string
import subprocess
import sys
import tempfile
import time
from pathlib import Path

CORPORA = ["english-numerals", "german-numerals", "french-numerals", "mandarin-numerals",
           "sorbian-numerals", "sorbian-clock", "sorbian-dates", "iso-dates"]
MEMORY_CAP = 2 << 30
FEATURE_VALUES = [200, 2_000, 20_000]


def word_list(rules):
    """Eight restricted non-terminals, and eight-letter words that each belong to one to four of them."""
    rng = random.Random(0)
    lines = [f"S -> N{n} 'head{n}' @s" for n in range(8)]
    while len(lines) < rules:
        word = "".join(rng.choices(string.ascii_lowercase, k=8))
        lines += [f"N{n} -> '{word}' @c" for n in rng.sample(range(8), rng.randint(1, 4))]
    return "\n".join(lines[:rules])


def languages(count):
    """Decimal numerals to 40, with random words in each language."""
    rng, lines = random.Random(0), ["language,number,word"]
    for language in range(count):
        words = ["".join(rng.choices(string.ascii_lowercase, k=4)) for _ in range(11)]
        lines += [f"l{language},{n},{words[n // 10] + words[10] if n >= 10 else ''}{words[n % 10] if n % 10 else ''}"
                  for n in range(1, 41)]
    return "\n".join(lines)


def agreement(values):
    """Two words for each value of the feature in which they agree."""
    words = [f"{name}[F=v{n}] -> '{name.lower()}{n}'" for name in "AB" for n in range(values)]
    return "\n".join(["S -> A[F=?x] B[F=?x]", *words])


def write_inputs(folder, data):
    sentences = (data / "grammars/commandtalk_sentences.txt").read_text("latin-1").splitlines()
    texts = {
        "words-10000": word_list(10_000),
        "words-100000": word_list(100_000),
        "table": "".join(f"Name -> 'f{first}' 'l{last}'\n" for first in range(200) for last in range(250)),
        "sentences": "\n".join(line.split(" : ")[1] for line in sentences if line[:1].isdigit()),
        "larsonian1": "\n".join(line.split("\t")[1] for line in
                                (data / "syntax/ccpc/larsonian1.sentences.tsv").read_text().splitlines()),
        "chain": "".join(f"A{n} -> A{n + 1}\n" for n in range(100_000)) + "A100000 -> 'a'",
        "brackets": "#JSGF V1.0;\npublic <s> = " + "(" * 100_000 + "a" + ")" * 100_000 + ";",
        "doubling": "".join(f"A{n} -> A{n + 1} A{n + 1}\n" for n in range(64)) + "A64 -> 'a'",
        "repeat": "#ABNF 1.0;\nroot $s;\n$s = a<1000000000>;",
        "a.gram": "#JSGF V1.0;\ngrammar a;\nimport <b.b>;\npublic <a> = x [<b>];",
        "b.gram": "#JSGF V1.0;\ngrammar b;\nimport <a.a>;\npublic <b> = y <a>;",
        "empty": "",
        **{f"languages-{count}.csv": languages(count) for count in [100, 1000]},
        **{f"agreement-{values}": agreement(values) for values in FEATURE_VALUES},
    }
    for name, text in texts.items():
        (folder / name).write_text(text)
    (folder / "binary").write_bytes(random.Random(0).randbytes(100_000))
    with open(folder / "huge", "wb") as huge:
        huge.truncate(1 << 30)


def cases(data):
    """Each case has a name and one or more commands, of which the slowest counts."""
    commandtalk = data / "grammars/commandtalk.cfg"
    locales = [path for path in sorted(data.glob("cldr/*Rules.txt")) if not path.name.startswith("root")]
    for level in ["-O1", "-Og", "-O2", "-O3"]:
        yield f"the slowest corpus, `{level}`", [["compile", f"corpus:{name}", level] for name in CORPORA]
    for rules in [10_000, 100_000]:
        yield f"word list of {rules:,} rules, `-O1`", [["compile", f"words-{rules}", "-O1"]]
    yield "word list of 100,000 rules, `-O2`", [["compile", "words-100000"]]
    yield "a table of 200 by 250 names as 50,000 rules, `-O2`", [["compile", "table"]]
    for level in ["-O1", "-Og", "-O2"]:
        yield f"CommandTalk, `{level}`", [["compile", commandtalk, level, "-o", f"commandtalk{level}"]]
        yield "CommandTalk's 162 sentences, parsed with that lexicon", [["parse", f"commandtalk{level}"]]
    for values in FEATURE_VALUES:
        yield f"`fcfg` with agreement in {values:,} values, `convert --to cfg`", [
            ["convert", f"agreement-{values}", "--to", "cfg"]]
    slow = Path(__file__).resolve().parent.parent / "tests/fixtures/cases/slow-verify.mcfg"
    yield "`slow-verify.mcfg`, `-Og`", [["compile", slow, "-Og"]]
    for name, path in [("`slow-verify.mcfg`", slow), ("CommandTalk", commandtalk)]:
        yield f"{name}, `-O2 --time-limit 1`", [["compile", path, "--time-limit", "1"]]
    yield "`larsonian1.mcfg`, `-O2`", [["compile", data / "syntax/ccpc/larsonian1.mcfg"]]
    yield "its 48 sentences, parsed with that grammar", [["parse", data / "syntax/ccpc/larsonian1.mcfg"]]
    heads = ["--variant", "head-movement"]
    ermolaeva = [data / f"syntax/ermolaeva/eng_{name}.mg" for name in ["aux", "nat", "long"]]
    yield "the slowest of Ermolaeva's lexica, `-O3 --variant head-movement`, items or bits", [
        ["compile", path, "-O3", *heads, "--minimize", measure] for path in ermolaeva for measure in ["items", "bits"]]
    yield "`alice.pl`, `-O2 --variant head-movement`", [["compile", data / "syntax/ccpc/alice.pl", "--start", "C", *heads]]
    yield "`compare`, the eight corpora", [["compare"]]
    yield f"`compare`, {len(locales)} CLDR locales", [["compare", *locales]]
    yield "`compare -Og`, the 131 languages of SAND", [["compare", data / "sand", "-Og"]]
    for count in [100, 1000]:
        yield f"`compare -Og`, {count:,} languages of 40 rows", [["compare", f"languages-{count}.csv", "-Og"]]
    for family in ["dense-14x50", "dense-32x200"]:
        yield f"`order --time-limit 10`, {family}", [["order", data / f"ordering/{family}.txt", "--time-limit", "10"]]
    extremes = {"a chain of 100,000 unit rules": "chain", "100,000 nested brackets": "brackets",
                "64 rules that double": "doubling", "a repeat of 10^9": "repeat", "an import cycle": "a.gram",
                "a 1 GiB file": "huge", "a binary file": "binary", "an empty file": "empty"}
    for name, file in extremes.items():
        yield f"extreme: {name}", [["compile", file]]


def run(binary, command, folder):
    """Returns the seconds, the peak MiB and the exit status of one run under the memory cap."""
    def cap():
        resource.setrlimit(resource.RLIMIT_AS, (MEMORY_CAP, MEMORY_CAP))

    with open(folder / ("larsonian1" if "larsonian1" in str(command) else "sentences")) as sentences:
        started = time.perf_counter()
        done = subprocess.run(["time", "-f", "%M", "-o", "peak", binary, *command], cwd=folder, stdin=sentences,
                              stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, preexec_fn=cap)
        seconds = time.perf_counter() - started
    return seconds, int((folder / "peak").read_text().split()[-1]) / 1024, done.returncode


def measure(binary, command, folder):
    """A run under 0.3 s is repeated nine times, and the median counts."""
    runs = [run(binary, command, folder)]
    if runs[0][0] < 0.3:
        runs = [run(binary, command, folder) for _ in range(9)]
    return statistics.median_low(runs)


def main():
    if len(sys.argv) < 3:
        sys.exit(__doc__)
    binary, data, wanted = Path(sys.argv[1]).resolve(), Path(sys.argv[2]).resolve(), "".join(sys.argv[3:])
    print("| run | seconds | MiB | exit |\n|---|--:|--:|--:|")
    with tempfile.TemporaryDirectory() as name:
        write_inputs(Path(name), data)
        for title, commands in cases(data):
            if wanted in title:
                seconds, peak, status = max(measure(binary, command, Path(name)) for command in commands)
                print(f"| {title} | {seconds:.3f} | {peak:.0f} | {status} |", flush=True)


if __name__ == "__main__":
    main()
