"""Each command's whole-process time and memory beside its peer's, against the project's targets.

The exit code is 1 if a target is missed.
"""

import math
import shutil
import statistics
import sys
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from bench import Bench
from corpus import read_articles, write_articles
from measure import LEXSPARK, Timing, in_turn, median_seconds, program, timed

HERE = Path(__file__).parent
# Of AllSides text, this many sentences make a 4-gram model of about 10 million n-grams.
MODEL_SENTENCES, TUNING_SENTENCES, TEST_SENTENCES = 300_000, 5_000, 15_000
THRESHOLD = "1e-7"
STORIES, STORY_WORDS = 30, 250
LMPLZ, FIRST_RUN, NIGHT = "`lmplz -o 4`", "The first `run`", "A night"
# The work, its peer, and the most that the ratio of their peaks may be.
MEMORY = [
    ("`estimate --order 4`", LMPLZ, 1),
    (FIRST_RUN, LMPLZ, 1.5),
    (NIGHT, LMPLZ, math.inf),
    ("`score`", "`query`", 2),
    ("`prune`", "`query`", 2.5),
    ("`mix --tune`", "`interpolate-lm --learn`", 2),
]


@dataclass(frozen=True)
class Row:
    work: str
    ours: Callable[[], Timing]
    peer: str  # rows that name the same peer share its runs
    theirs: Callable[[], Timing]
    target: float = math.inf


def estimate(bench: Bench) -> Iterator[Row]:
    def ours(*flags: str) -> Timing:
        places = ["--scratch", str(bench.work), "--text", str(bench.text)]
        return timed([*LEXSPARK, "estimate", *places, "--out", bench.vacant("lm"), *flags])

    for flags, target in {"5": 0.8, "4 --prune 0 1 1": 1, "5 --prune 0 1 1": 1, "4": 0.33}.items():
        yield Row(
            f"`estimate --order {flags}`",
            partial(ours, "--order", *flags.split()),
            f"`lmplz -o {flags}`",
            partial(bench.lmplz, "-o", *flags.split()),
            target,
        )


def run(bench: Bench) -> Iterator[Row]:
    """The archive without its last day, then that day, then a show of the newest articles."""
    work, articles = bench.work, sorted(read_articles(bench.archive), key=lambda each: each["date"])
    last = [each for each in articles if each["date"] == articles[-1]["date"]]
    day = write_articles(work / "day.jsonl.gz", last)
    older, parts = articles[: -len(last)], len(list(bench.archive.glob("*.gz")))
    bench.vacant("older").mkdir()
    for part in range(parts):
        write_articles(work / "older" / f"{part}.jsonl.gz", older[part::parts])
    scripts = [" ".join(each["text"].split()[:STORY_WORDS]) for each in articles[-STORIES:]]

    def night() -> Timing:
        copy = shutil.copytree(work / "first", bench.vacant("night"))
        return timed([*LEXSPARK, "run", "--input", day, "--warehouse", copy])

    def show(stories: int) -> Timing:
        (transcript := work / "show.txt").write_text("\n\n".join(scripts[:stories]))
        places = [f"--warehouse={work}/night", f"--out={bench.vacant('stories')}"]
        return timed([*LEXSPARK, "stories", f"--transcript={transcript}", *places])

    def second_show() -> Timing:
        show(1)  # builds the index
        return show(STORIES)

    lmplz = partial(bench.lmplz, "-o", "4")
    yield Row(FIRST_RUN, partial(bench.fresh, "run", work / "older", "first"), LMPLZ, lmplz, 2)
    yield Row(NIGHT, night, LMPLZ, lmplz, 0.45)
    yield Row(
        "`ingest`", partial(bench.fresh, "ingest", bench.archive, "ingest"), LMPLZ, lmplz, 0.7
    )
    yield Row(f"A show of {STORIES} stories", second_show, NIGHT, night, 1.5)


def models(bench: Bench) -> Iterator[Row]:
    new, old, tuning, test = _models(bench)
    (marked := bench.work / "tuning.irstlm").write_text(
        "".join(f"<s> {line} </s>\n" for line in tuning.read_text().splitlines())
    )
    (listing := bench.work / "models.irstlm").write_text(
        f"LMINTERPOLATION 2\n0.5 {new}\n0.5 {old}\n"
    )
    irstlm = program("irstlm")

    def writing(*command: str | Path) -> Callable[[], Timing]:
        return lambda: timed([*command, bench.vacant("lm")])

    yield Row(
        "`prune`",
        writing(*LEXSPARK, "prune", new, "--threshold", THRESHOLD, "--out"),
        "`prune-lm`",
        writing(irstlm, "prune-lm", f"--threshold={THRESHOLD}", new),
        0.5,
    )
    yield Row(
        "`mix --tune`",
        writing(*LEXSPARK, "mix", new, old, "--tune", tuning, "--out"),
        "`interpolate-lm --learn`",
        writing(irstlm, "interpolate-lm", f"--learn={marked}", listing),
        0.5,
    )
    yield Row(
        "`score`",
        partial(timed, [*LEXSPARK, "score", new, "--text", test]),
        "`query`",
        partial(timed, [program("query"), "-v", "summary", new], test),
        1.5,
    )
    export: list[str | Path] = [*LEXSPARK, "export", new, "--for=kenlm"]
    with_binary, without = writing(*export, "--binary", "--out"), writing(*export, "--out")

    def binary_alone() -> Timing:
        whole = with_binary()
        return replace(whole, seconds=whole.seconds - without().seconds)

    build_binary = writing(program("build_binary"), new)
    yield Row("What `--binary` adds to `export`", binary_alone, "`build_binary`", build_binary, 1)
    yield Row("The whole of `export --binary`", with_binary, "`build_binary`", build_binary)


def _models(bench: Bench) -> tuple[Path, Path, Path, Path]:
    """Models of the newest and the oldest text, and later texts to tune and test on."""
    lines = bench.text.read_bytes().splitlines(keepends=True)
    test = len(lines) - TEST_SENTENCES
    tuning = test - TUNING_SENTENCES
    parts = {
        "new": lines[:tuning][-MODEL_SENTENCES:],
        "old": lines[:MODEL_SENTENCES],
        "tuning": lines[tuning:test],
        "test": lines[test:],
    }
    texts = {name: bench.work / f"{name}.txt" for name in parts}
    for name, part in parts.items():
        texts[name].write_bytes(b"".join(part))
    new, old = (texts[name].with_suffix(".arpa") for name in ("new", "old"))
    for model in (new, old):
        made = timed([*LEXSPARK, "estimate", "--text", model.with_suffix(".txt"), "--out", model])
        print(made.output, end="", file=sys.stderr)
    return new, old, texts["tuning"], texts["test"]


def example(bench: Bench) -> Iterator[Row]:
    def one_commit() -> Timing:
        return timed([sys.executable, HERE / "one_commit.py", bench.vacant("commit")])

    one_commit()  # fetches the jars, on a new machine
    readme = partial(bench.fresh, "run", HERE.parent / "examples" / "archive", "example")
    yield Row("The README's `run`", readme, "Spark and one Delta commit", one_commit, 3)


def start(bench: Bench) -> Iterator[Row]:
    def python(code: str) -> Callable[[], Timing]:
        return partial(timed, [sys.executable, "-c", code])

    (text := bench.work / "line.txt").write_text("a line\n")
    timed([*LEXSPARK, "estimate", "--text", text, "--out", model := bench.work / "line.arpa"])
    yield Row("`run --help`", partial(timed, [*LEXSPARK, "run", "--help"]), "Python", python(""))
    yield Row(
        "`score`, one line",
        partial(timed, [*LEXSPARK, "score", model, "--text", text]),
        "Python with NumPy and Arrow",
        python("import numpy, pyarrow.compute"),
    )


PARTS = {part.__name__: part for part in (estimate, run, models, example, start)}


def _print_row(*cells: str, is_header: bool = False) -> None:
    print(f"| {' | '.join(cells)} |" + ("\n" + "|---" * len(cells) + "|") * is_header)


def _target(most: float) -> str:
    return "None" if math.isinf(most) else f"{most:g}"


def _report_times(rows: list[Row], timings: dict[str, list[Timing]]) -> Iterator[str]:
    """Prints the table, and yields the work that missed its target."""
    ratios = ("Ratio", "Lowest", "Highest", "Target")
    _print_row("Work", "Seconds", "Peer", "Peer's seconds", *ratios, is_header=True)
    for row in rows:
        ours, theirs = timings[row.work], timings[row.peer]
        own, peer = median_seconds(ours), median_seconds(theirs)
        rounds = [a.seconds / b.seconds for a, b in zip(ours, theirs, strict=True)]
        found = [f"**{own / peer:.2f}**", f"{min(rounds):.2f}", f"{max(rounds):.2f}"]
        _print_row(row.work, f"{own:.3g}", row.peer, f"{peer:.3g}", *found, _target(row.target))
        if own / peer > row.target:
            yield row.work


def _report_memory(timings: dict[str, list[Timing]]) -> Iterator[str]:
    print()
    _print_row("Work", "Peak MB", "Peer", "Peer's peak MB", "Ratio", "Target", is_header=True)
    for work, name, target in MEMORY:
        if work in timings:
            own, peer = (max(each.peak_total_mb for each in timings[n]) for n in (work, name))
            _print_row(
                work, f"{own:,.0f}", name, f"{peer:,.0f}", f"**{own / peer:.2f}**", _target(target)
            )
            if own / peer > target:
                yield f"the memory of {work}"


def main() -> None:
    bench = Bench.from_command_line(__doc__, PARTS)
    rows = [row for name in bench.parts for row in PARTS[name](bench)]
    contenders: dict[str, Callable[[], Timing]] = {}
    for row in rows:  # each beside its peer, as a shared host's speed drifts
        contenders |= {row.peer: row.theirs, row.work: row.ours}
    timings = in_turn(contenders, bench.runs)
    missed = [*_report_times(rows, timings), *_report_memory(timings)]
    stolen = statistics.fmean(timing.stolen for each in timings.values() for timing in each)
    print(f"\nThe host gave {stolen:.0%} of the time to other machines.")
    sys.exit(f"Missed: {', '.join(missed)}" if missed else 0)


if __name__ == "__main__":
    main()
