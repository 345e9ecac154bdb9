"""Select a vocabulary from the warehouse's word counts."""

from lexspark.cli.commands import Outcome
from lexspark.config.vocab import VocabSettings

SETTINGS = VocabSettings


def main(settings: VocabSettings) -> Outcome:
    from lexspark import files
    from lexspark.config.model import WindowSettings
    from lexspark.pipeline.count import count
    from lexspark.pipeline.texts import require_window
    from lexspark.pipeline.vocab import select_vocabulary
    from lexspark.store.warehouse import open_warehouse

    with open_warehouse(settings) as warehouse:
        _, day = require_window(warehouse, WindowSettings(to=settings.date))
        count(warehouse)
        words = sorted(select_vocabulary(warehouse, settings, day).reasons)
    if settings.out:
        files.write_bytes(settings.out, "".join(f"{word}\n" for word in words).encode())
    text = f"Wrote {len(words):,} words to {settings.out}" if settings.out else "\n".join(words)
    return Outcome({"date": day, "size": len(words)}, text)
