"""Settings of the `count` command."""

from collections.abc import Iterator
from dataclasses import dataclass

from lexspark.config.base import option
from lexspark.config.model import WindowSettings
from lexspark.config.spark import WarehouseSettings


@dataclass(frozen=True, kw_only=True)
class CountSettings(WindowSettings, WarehouseSettings):
    out: str | None = option(None, metavar="DIR", help="also write each table here, as TSV")

    def problems(self) -> Iterator[str]:
        yield from super().problems()
        if self.out == "-":
            yield "--out must be a folder, as there are several tables."
