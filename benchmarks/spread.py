"""What ingest costs beside lmplz, on inputs that tempt a reader to use one core."""

import json
from functools import partial

from bench import Bench
from corpus import read_articles, write_articles
from measure import compare

SMALL_FILES = 100_000


def main() -> None:
    bench = Bench.from_command_line(__doc__, ["ingest"])
    articles = read_articles(bench.archive)
    single, many = write_articles(bench.work / "single.jsonl.gz", articles), bench.work / "many"
    for number in range(0 if many.exists() else SMALL_FILES):
        quarter, article = divmod(number, len(articles))
        words = articles[article]["text"].split(" ")
        text = " ".join(words[quarter * len(words) // 4 : (quarter + 1) * len(words) // 4])
        path = many / str(number // 1000) / f"{number}.json"
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(json.dumps(articles[article] | {"id": str(number), "text": text}))
    contenders = {
        "`lmplz -o 4`": partial(bench.lmplz, "-o", "4"),
        "`ingest`, one gzip": partial(bench.fresh, "ingest", single, "ingest"),
        f"`ingest`, {SMALL_FILES:,} files": partial(bench.fresh, "ingest", many, "ingest"),
    }
    compare(contenders, bench.runs)


if __name__ == "__main__":
    main()
