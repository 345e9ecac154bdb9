"""How archives are read."""

import codecs
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

from lexspark.config.base import option
from lexspark.config.language import LanguageSettings

FIELDS = ("id", "date", "source", "title", "text")


@dataclass(frozen=True, kw_only=True)
class ReadSettings(LanguageSettings):
    source: str | None = option(
        None, metavar="NAME", help="name of the source, in place of each record's own"
    )
    columns: tuple[str, ...] = option(
        (),
        metavar="FIELD=COLUMN",
        help=f"columns with unusual names, such as text=story; fields: {', '.join(FIELDS)}",
    )
    date_order: Literal["auto", "dmy", "mdy", "ymd"] = option(
        "auto", help="how to read a date such as 01/02/2024; auto settles it per file"
    )
    encoding: str | None = option(
        None, metavar="NAME", help="encoding of files with no byte-order mark (default: detect)"
    )

    def problems(self) -> Iterator[str]:
        yield from super().problems()
        for field, column in self.column_pairs():
            if field not in FIELDS or not column:
                yield (
                    f"--columns takes FIELD=COLUMN, where FIELD is one of {', '.join(FIELDS)}, "
                    f"not {field}={column}."
                )
        if self.source is not None and not self.source.strip():
            yield "--source must be a name, not blank."
        if self.encoding and not is_encoding(self.encoding):
            yield f"--encoding must be a name such as windows-1252, not {self.encoding!r}."

    def column_pairs(self) -> tuple[tuple[str, str], ...]:
        parts = (part.partition("=") for item in self.columns for part in item.split(","))
        return tuple((field.strip().lower(), column.strip()) for field, _, column in parts)


@dataclass(frozen=True, kw_only=True)
class PreviewSettings(ReadSettings):
    paths: tuple[str, ...] = option(positional=True, metavar="PATH", help="files, folders or globs")
    limit: int | None = option(None, metavar="N", minimum=1, help="stop after N articles")


def is_encoding(name: str) -> bool:
    """Whether this names a character set, and not one of Python's other codecs."""
    try:
        b"\xff".decode(name, "replace")
        return "escape" not in codecs.lookup(name).name
    except (LookupError, ValueError):
        return False
