"""Select a vocabulary from the warehouse's word counts."""

import logging
from collections.abc import Iterator
from typing import Any

from lexspark.cli.commands import Outcome
from lexspark.config.vocab import VocabSettings

SETTINGS = VocabSettings


def main(settings: VocabSettings) -> Outcome:
    from lexspark import files
    from lexspark.config.model import WindowSettings
    from lexspark.pipeline.count import count
    from lexspark.pipeline.texts import require_window
    from lexspark.pipeline.vocab import select_vocabulary
    from lexspark.store.releases import Releases
    from lexspark.store.warehouse import open_warehouse
    from lexspark.vocab.selection import changes

    out = None if settings.out == files.STANDARD_STREAM else settings.out
    for path in filter(None, (out, settings.reasons)):
        files.require_writable(path)
    window = WindowSettings(sources=settings.sources, from_=settings.from_, to=settings.date)
    with open_warehouse(settings) as warehouse:
        _, newest = require_window(warehouse, window)
        day = settings.date or newest
        count(warehouse)
        selection = select_vocabulary(warehouse, settings, day, settings.sources, settings.from_)
        words, old_words = sorted(selection.reasons), None
        figures = {"date": day, "size": len(words)} | selection.figures
        for release in Releases(warehouse.folder).passed(until=day)[-1:]:
            old_words = release.words()
            figures |= {"since": release.date} | changes(selection.reasons, old_words)
    if settings.reasons:
        files.write_bytes(settings.reasons, selection.record(old_words).encode())
    summary = "\n".join(_describe(figures))
    if out:
        files.write_bytes(out, "".join(f"{word}\n" for word in words).encode())
        return Outcome(figures, f"{summary}\nWrote {len(words):,} words to {out}")
    logging.getLogger(__name__).info("%s", summary)
    return Outcome(figures | {"words": words}, "\n".join(words))


def _describe(figures: dict[str, Any]) -> Iterator[str]:
    yield "{size:,} words for {date}, by {strategy}".format_map(figures)
    yield from (f"{number:>9,}  {reason}" for reason, number in figures["reasons"].items())
    for change in ("added", "dropped") if "since" in figures else ():
        some = " ".join(figures[f"{change}_words"][:10])
        yield f"{figures[change]:,} {change} since {figures['since']}" + (some and f": {some}")
