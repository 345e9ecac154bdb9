"""Bring the daily counts of words and parts of speech up to date. Only months that changed are
counted. The tables cover the whole warehouse; the window chooses the rows for --out."""

from lexspark.cli.commands import Outcome
from lexspark.config.count import CountSettings

SETTINGS = CountSettings
_TABLES = ("word_counts", "pos_counts", "pos_ngrams")


def main(settings: CountSettings) -> Outcome:
    from lexspark.pipeline.count import count
    from lexspark.pipeline.count_tags import count_tags
    from lexspark.pipeline.table_text import require_folder, write_tables
    from lexspark.pipeline.window import read_window, require_text
    from lexspark.store.warehouse import open_warehouse

    require_folder(settings.out)
    written = []
    with open_warehouse(settings) as warehouse:
        months = sorted({*count(warehouse), *count_tags(warehouse)})
        if settings.out or settings.sources or settings.from_ or settings.to:
            require_text(warehouse, settings)
        if settings.out:
            tables = [(table, read_window(warehouse, table, settings)) for table in _TABLES]
            written = write_tables(warehouse.cluster, tables, settings.out)
    counted = f"Counted {len(months):,} month{'s' * (len(months) > 1)}."
    lines = [counted if months else "The counts are up to date."]
    lines += (f"Wrote {path}" for path in written)
    return Outcome({"months": months, "files": written}, "\n".join(lines))
