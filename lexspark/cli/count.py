"""Bring the daily counts up to date. Only months whose articles changed are counted."""

from lexspark.cli.commands import Outcome
from lexspark.config.spark import WarehouseSettings

SETTINGS = WarehouseSettings


def main(settings: WarehouseSettings) -> Outcome:
    from lexspark.pipeline.count import count
    from lexspark.store.warehouse import open_warehouse

    with open_warehouse(settings) as warehouse:
        months = count(warehouse)
    text = f"Counted {len(months):,} months." if months else "The counts are up to date."
    return Outcome({"months": months}, text)
