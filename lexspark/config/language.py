"""The language of the text."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from lexspark.config.base import Settings, option


@dataclass(frozen=True, kw_only=True)
class LanguageSettings(Settings):
    lang: str = option("en", metavar="L", help="language: en, pt, pt-PT, pt-BR, it, fr or ja")

    def __post_init__(self) -> None:
        if isinstance(self.lang, str):  # pt_br and pt-BR are one language
            language, _, region = self.lang.replace("_", "-").partition("-")
            code = f"{language.lower()}-{region.upper()}" if region else language.lower()
            object.__setattr__(self, "lang", code)
        super().__post_init__()

    def problems(self) -> Iterator[str]:
        yield from super().problems()
        if not re.fullmatch(r"[a-z]{2,3}(-[A-Z0-9]{2,8})?", self.lang):
            yield f"--lang must be a language code such as en or pt-BR, not {self.lang!r}."


def base_language(lang: str) -> str:
    """pt for pt-BR."""
    return lang.partition("-")[0]
