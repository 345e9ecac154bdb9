"""Makes the benchmarks' archive from a clone of github.com/ramybaly/Article-Bias-Prediction."""

import argparse
import json
import re
from pathlib import Path

from corpus import write_articles

FILES = 4
NAMES = {"id": "ID", "text": "content_original"} | {n: n for n in ("date", "source", "title")}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("clone", type=Path)
    parser.add_argument("archive", type=Path)
    arguments = parser.parse_args()
    paths = sorted(arguments.clone.glob("data/jsons/*.json"))
    if not paths:
        parser.error(f"{arguments.clone} has no data/jsons/*.json. Name the clone's own folder.")
    records = (json.loads(path.read_bytes()) for path in paths)
    articles = [
        {ours: record[theirs] for ours, theirs in NAMES.items()}
        for record in records
        if re.fullmatch(r"\d{4}-\d\d-\d\d", record["date"] or "")
    ]
    arguments.archive.mkdir(parents=True, exist_ok=True)
    for part in range(FILES):
        write_articles(arguments.archive / f"allsides-{part}.jsonl.gz", articles[part::FILES])
    print(f"Wrote {len(articles):,} articles; {len(paths) - len(articles):,} had no ISO date.")


if __name__ == "__main__":
    main()
