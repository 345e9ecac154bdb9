"""How written text becomes spoken words."""

from dataclasses import dataclass
from typing import Literal

from lexspark.config.base import option
from lexspark.config.language import LanguageSettings


@dataclass(frozen=True, kw_only=True)
class TextSettings(LanguageSettings):
    case: Literal["lower", "true"] = option("lower", help="lower case, or the capitals of names")
    replacements: str | None = option(
        None, metavar="F", help="your own list of written forms and how they are spoken"
    )


@dataclass(frozen=True, kw_only=True)
class NormalizeSettings(TextSettings):
    file: str = option("-", positional=True, metavar="F", help="raw text; - for standard input")
    strings: str | None = option(
        None, metavar="F", help="join the word strings of this file or release"
    )
