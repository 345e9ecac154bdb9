"""What ingest, a night and a show cost, as whole processes beside lmplz."""

import json
import shutil
from collections.abc import Callable
from functools import partial
from pathlib import Path

from bench import Bench
from corpus import read_articles, write_articles
from measure import LEXSPARK, Timing, compare, timed

SMALL_FILES, STORIES, STORY_WORDS = 100_000, 30, 250
Contenders = dict[str, Callable[[], Timing]]


def ingest(bench: Bench) -> Contenders:
    return {"`ingest`": partial(bench.fresh, "ingest", bench.archive, "ingest")}


def daily(bench: Bench) -> Contenders:
    """The archive without its last day, and then that day; the same with every tenth article."""
    work, articles = bench.work, read_articles(bench.archive)
    last = max(article["date"] for article in articles)
    older = [article for article in articles if article["date"] < last]
    day = write_articles(work / "day.jsonl.gz", (each for each in articles if each["date"] == last))
    whole = write_articles(work / "whole.jsonl.gz", older)
    bench.fresh("run", write_articles(work / "tenth.jsonl.gz", older[::10]), "tenth")
    newest = sorted(articles, key=lambda each: each["date"])[-STORIES:]
    scripts = (" ".join(each["text"].split()[:STORY_WORDS]) for each in newest)
    (show := work / "show.txt").write_text("\n\n".join(scripts))
    places = [f"--transcript={show}", f"--warehouse={work}/whole", f"--out={work}/stories"]
    return {
        "First `run`": partial(bench.fresh, "run", whole, "whole"),
        "`run`, one more day": partial(_next_day, bench, "whole", day),
        "The same day, on a tenth of the archive": partial(_next_day, bench, "tenth", day),
        f"`stories`, {STORIES} stories, indexing included": partial(
            timed, [*LEXSPARK, "stories", *places]
        ),
    }


def _next_day(bench: Bench, warehouse: str, day: Path) -> Timing:
    copy = shutil.copytree(bench.work / warehouse, bench.vacant("copy"))
    return timed([*LEXSPARK, "run", "--input", day, "--warehouse", copy])


def spread(bench: Bench) -> Contenders:
    """Inputs that tempt a reader to use one core."""
    articles = read_articles(bench.archive)
    single, many = write_articles(bench.work / "single.jsonl.gz", articles), bench.work / "many"
    for number in range(0 if many.exists() else SMALL_FILES):
        quarter, article = divmod(number, len(articles))
        words = articles[article]["text"].split(" ")
        text = " ".join(words[quarter * len(words) // 4 : (quarter + 1) * len(words) // 4])
        path = many / str(number // 1000) / f"{number}.json"
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(json.dumps(articles[article] | {"id": str(number), "text": text}))
    return {
        "`ingest`, one gzip": partial(bench.fresh, "ingest", single, "ingest"),
        f"`ingest`, {SMALL_FILES:,} files": partial(bench.fresh, "ingest", many, "ingest"),
    }


PARTS = {part.__name__: part for part in (ingest, daily, spread)}


def main() -> None:
    bench = Bench.from_command_line(__doc__, PARTS)
    contenders: Contenders = {"`lmplz -o 4`": partial(bench.lmplz, "-o", "4")}
    for name in bench.parts:
        contenders |= PARTS[name](bench)
    compare(contenders, bench.runs)


if __name__ == "__main__":
    main()
