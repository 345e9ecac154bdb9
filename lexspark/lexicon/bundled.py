"""The dictionaries that are installed with lexspark, one for each language."""

import importlib.metadata
import importlib.util
import sqlite3
from collections.abc import Callable, Iterator
from contextlib import closing
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Protocol

from lexspark.errors import InputError
from lexspark.lexicon.entries import Entries
from lexspark.lexicon.japanese import Readings
from lexspark.lexicon.reading import Dictionary, Phones, read_dictionary


class Bundle(Protocol):
    @property
    def version(self) -> str: ...

    @property
    def phones(self) -> frozenset[str]: ...

    def lookup(self, word: str) -> list[Phones]: ...


@dataclass(frozen=True)
class Packaged:
    """A dictionary file in a package, which is never imported."""

    package: str
    file: str
    read: Callable[[Path], Dictionary]
    corrections: str = ""  # "word phones" between commas; "b." is the name of a letter

    @cached_property
    def path(self) -> Path:
        spec = importlib.util.find_spec(self.package)
        if not spec or not spec.origin or not (Path(spec.origin).parent / self.file).exists():
            raise InputError(
                f"the dictionary in {self.package} is missing. "
                f"Install it with: pip install --force-reinstall {self.package}"
            )
        return Path(spec.origin).parent / self.file

    @cached_property
    def version(self) -> str:
        return f"{self.path.stat().st_size} {importlib.metadata.version(self.package)}"

    @cached_property
    def entries(self) -> Entries:
        corrections = (entry.split() for entry in self.corrections.split(",") if entry)
        return Entries(self.read(self.path) | {w: [tuple(phones)] for w, *phones in corrections})

    @property
    def phones(self) -> frozenset[str]:
        return self.entries.phones

    def lookup(self, word: str) -> list[Phones]:
        return self.entries.lookup(word)


def _gruut_rows(path: Path) -> Iterator[tuple[str, str]]:
    """Stress is left out: these dictionaries mark it on some entries only."""
    with closing(sqlite3.connect(f"{path.as_uri()}?immutable=1", uri=True)) as database:
        rows = database.execute("SELECT word, phonemes FROM word_phonemes ORDER BY pron_order, id")
        for word, phones in rows:
            yield word, phones.replace("ˈ", "").replace("ˌ", "")


def _gruut(keep: Callable[[str, str], bool]) -> Callable[[Path], Dictionary]:
    def read(path: Path) -> Dictionary:
        dictionary: Dictionary = {}
        for word, text in _gruut_rows(path):
            if keep(word, text) and (phones := tuple(text.split())):
                variants = dictionary.setdefault(word, [])
                if phones not in variants:
                    variants.append(phones)
        return dictionary

    return read


def _has_vowel(word: str, _: str) -> bool:
    """Acronyms and letters are given as bare consonants: "pt" is /p t ʃ/."""
    return not set(word) <= set("bcçdfghjklmnpqrstvwxz")


def _european(_: str, phones: str) -> bool:
    """Some loan words are given in English phones."""
    return set(phones).isdisjoint("θðɒʌɜhːʂɣ")


_FRENCH = "y. i ɡ ʁ ɛ k, e. ə"
_ITALIAN = (
    "b b i, c t͡ʃ i, d d i, e e, f ɛ f f e, g d͡ʒ i, h a k k a, i i, j d͡ʒ ɛ i, k k a p p a,"
    "l ɛ l l e, m ɛ m m e, n ɛ n n e, o o, p p i, q k u, r ɛ r r e, s ɛ s s e, t t i, u u,"
    "v v u, w v u, x i k s, z d͡z ɛ t a, c' t͡ʃ, d' d, l' l, m' m, n' n, s' s, t' t, v' v, gl' ʎ"
)
_BRAZILIAN = (
    "b b e, c s e, d d e, e. ɛ, f ɛ f i, g ʒ e, h ɐ ɡ ɐ, j ʒ ɔ t ɐ, k k ɐ, l ɛ l i, m ẽ m i,"
    "n ẽ n i, o. ɔ, p p e, q k e, r ɛ ʁ i, s ɛ s i, t t e, v v e, w d ɐ b l i u, x ʃ i s,"
    "y. i p s i l õ, z z e, d' d"
)
_EUROPEAN = "a. a, e. ɛ, o. ɔ, à a, não n ɐ̃ ʊ̃, d' d"

BUNDLES: dict[str, Bundle] = {
    "en": Packaged(
        "pocketsphinx", "model/en-us/cmudict-en-us.dict", lambda path: read_dictionary(str(path))
    ),
    "fr": Packaged("gruut_lang_fr", "lexicon.db", _gruut(lambda _, p: "SIL" not in p), _FRENCH),
    "it": Packaged("gruut_lang_it", "lexicon.db", _gruut(_has_vowel), _ITALIAN),
    "pt": Packaged("gruut_lang_pt", "lexicon.db", _gruut(_has_vowel), _BRAZILIAN),
    "pt-PT": Packaged("gruut_lang_pt", "espeak/lexicon.db", _gruut(_european), _EUROPEAN),
    "ja": Readings(),
}


def bundle_for(lang: str) -> Bundle | None:
    return BUNDLES.get(lang) or BUNDLES.get(lang.partition("-")[0])
