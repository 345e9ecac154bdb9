"""Whole-process times beside lmplz, on a folder of gzipped JSON Lines in English.

python benchmarks/speed.py ARCHIVE WORK_FOLDER [--only estimate|ingest|daily|spread ...]
"""

import argparse
import json
import shutil
from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path

from corpus import read_articles, save, sentences, write_articles
from measure import LEXSPARK, Timing, compare, program, timed

SMALL_FILES, STORIES, STORY_WORDS = 100_000, 30, 250


class Bench:
    def __init__(self, archive: Path, work: Path, lmplz: str) -> None:
        self.archive, self.work, self._lmplz = archive, work, lmplz
        self.text = work / "text.txt"
        work.mkdir(parents=True, exist_ok=True)

    def prepare(self) -> None:
        if not self.text.exists():
            self.fresh("ingest", self.archive, "text")
            save(sentences(self.work / "text"), self.text)

    def lmplz(self, *flags: str) -> Timing:
        out = self._no_model()
        command = [
            program(self._lmplz),
            "-S",
            "8G",
            "-T",
            f"{self.work}/",
            "--text",
            str(self.text),
        ]
        return timed([*command, "--arpa", out, *flags])

    def estimate(self, *flags: str) -> Timing:
        command = [*LEXSPARK, "estimate", "--scratch", str(self.work), "--text", str(self.text)]
        return timed([*command, "--out", self._no_model(), *flags])

    def fresh(self, command: str, source: Path, name: str) -> Timing:
        shutil.rmtree(self.work / name, ignore_errors=True)
        return timed([*LEXSPARK, command, "--input", source, "--warehouse", self.work / name])

    def next_day(self, name: str, day: Path) -> Timing:
        shutil.rmtree(self.work / "copy", ignore_errors=True)
        shutil.copytree(self.work / name, self.work / "copy")
        return timed([*LEXSPARK, "run", "--input", day, "--warehouse", self.work / "copy"])

    def write(self, name: str, articles: Iterable[dict[str, str]]) -> Path:
        return write_articles(self.work / name, articles)

    def stories(self, show: Path) -> Timing:
        places = [f"--warehouse={self.work}/whole", f"--out={self.work}/stories"]
        return timed([*LEXSPARK, "stories", "--transcript", show, *places])

    def _no_model(self) -> Path:
        (self.work / "lm.arpa").unlink(missing_ok=True)
        return self.work / "lm.arpa"


Contenders = dict[str, Callable[[], Timing]]


def estimate(bench: Bench) -> Contenders:
    return {"`estimate --text --order 4`": partial(bench.estimate, "--order", "4")}


def ingest(bench: Bench) -> Contenders:
    return {"`ingest`": partial(bench.fresh, "ingest", bench.archive, "ingest")}


def daily(bench: Bench) -> Contenders:
    """The archive without its last day, and then that day; the same with every tenth article."""
    articles = read_articles(bench.archive)
    last = max(article["date"] for article in articles)
    older = [article for article in articles if article["date"] < last]
    day = bench.write("day.jsonl.gz", (each for each in articles if each["date"] == last))
    whole, tenth = bench.write("whole.jsonl.gz", older), bench.write("tenth.jsonl.gz", older[::10])
    bench.fresh("run", tenth, "tenth")
    newest = sorted(articles, key=lambda each: each["date"])[-STORIES:]
    scripts = (" ".join(each["text"].split()[:STORY_WORDS]) for each in newest)
    (show := bench.work / "show.txt").write_text("\n\n".join(scripts))
    return {
        "First `run`": partial(bench.fresh, "run", whole, "whole"),
        "`run`, one more day": partial(bench.next_day, "whole", day),
        "The same day, on a tenth of the archive": partial(bench.next_day, "tenth", day),
        f"`stories`, {STORIES} stories, indexing included": partial(bench.stories, show),
    }


def spread(bench: Bench) -> Contenders:
    """Inputs that tempt a reader to use one core."""
    articles = read_articles(bench.archive)
    single, many = bench.write("single.jsonl.gz", articles), bench.work / "many"
    for number in range(0 if not many.exists() else SMALL_FILES, SMALL_FILES):
        third, article = divmod(number, len(articles))
        words = articles[article]["text"].split(" ")
        text = " ".join(words[third * len(words) // 4 : (third + 1) * len(words) // 4])
        path = many / str(number // 1000) / f"{number}.json"
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(json.dumps(articles[article] | {"id": str(number), "text": text}))
    return {
        "`ingest`, one gzip": partial(bench.fresh, "ingest", single, "ingest"),
        f"`ingest`, {SMALL_FILES:,} files": partial(bench.fresh, "ingest", many, "ingest"),
    }


PARTS = {part.__name__: part for part in (estimate, ingest, daily, spread)}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("archive", type=Path)
    parser.add_argument("work", type=Path)
    parser.add_argument("--only", nargs="+", choices=PARTS, default=list(PARTS))
    parser.add_argument("--runs", type=int, default=3)
    parser.add_argument("--lmplz", default="lmplz")
    arguments = parser.parse_args()
    bench = Bench(arguments.archive, arguments.work.absolute(), arguments.lmplz)
    bench.prepare()
    contenders: Contenders = {"`lmplz -o 4`": partial(bench.lmplz, "-o", "4")}
    for name in arguments.only:
        contenders |= PARTS[name](bench)
    compare(contenders, arguments.runs)


if __name__ == "__main__":
    main()
