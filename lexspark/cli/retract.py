"""Take a source, a range of dates, or a source's range of dates out of the warehouse."""

from dataclasses import asdict

from lexspark.cli.commands import Outcome
from lexspark.config.ingest import RetractSettings

SETTINGS = RetractSettings


def main(settings: RetractSettings) -> Outcome:
    from lexspark.pipeline.retract import retract
    from lexspark.store.warehouse import open_warehouse

    with open_warehouse(settings) as warehouse:
        result = retract(warehouse, settings)
    return Outcome(
        asdict(result),
        f"{result.articles:,} articles retracted; {result.restored:,} copies from elsewhere "
        "now count instead. The next run rebuilds what depended on them.",
    )
