"""The steps from raw text to sentences.

Whatever needs context is rewritten in the text by regular expressions. What remains depends
on one space-delimited chunk alone, so nearly every chunk costs a dictionary look-up.
"""

import re
import unicodedata
from collections.abc import Sequence
from typing import NamedTuple

from lexspark.text.characters import clean, drop_unspoken
from lexspark.text.language import FRESH_START, Language
from lexspark.text.replacements import Replacer

_CACHED_CHUNKS = 400_000  # about 100 MB when full
_LONGEST_CACHED = 40
_HEADLINE_CAPITALS = 3
_FIRST_LETTER = re.compile(r"[^\W\d]")


class Sentence(NamedTuple):
    """Tokens joined by spaces, and for each token how it was written.

    l: lower case or caseless. C: capitalised inside a sentence. I: capitalised where that
    proves nothing. U: all capitals. n: digits or a symbol.
    """

    tokens: str
    shapes: str


class _Chunks(dict[str, tuple[str, str]]):
    """Chunk -> (its tokens, each followed by a space; its shapes)."""

    def __init__(self, language: Language, true_case: bool) -> None:
        self._language = language
        self._true_case = true_case

    def __missing__(self, chunk: str) -> tuple[str, str]:
        tokens, shapes = [], []
        for token, shape in self._language.tokens(chunk):
            if token:
                tokens.append(token + " ")
            shapes.append(shape)
        text = "".join(tokens)
        entry = text if self._true_case else _lower(text), "".join(shapes)
        if len(chunk) <= _LONGEST_CACHED:
            if len(self) >= _CACHED_CHUNKS:
                self.clear()
            self[chunk] = entry
        return entry


def _lower(text: str) -> str:
    lower = text.lower()  # a few accents compose only with the small letter
    return lower if len(lower) > _LONGEST_CACHED else unicodedata.normalize("NFC", lower)


class Normalizer:
    def __init__(
        self, language: Language, true_case: bool, replacements: Sequence[tuple[str, str]]
    ) -> None:
        self._language = language
        self._true_case = true_case
        self._replace = Replacer(replacements) if replacements else None
        self._look_up = _Chunks(language, true_case).__getitem__

    def sentences(self, text: str) -> list[Sentence]:
        """The sentences of a text. A line end always ends one."""
        language = self._language
        text = language.spell_numbers(language.mark_sentences(self._prepare(text)))
        sentences = []
        for line in text.split("\n"):
            tokens, shapes = self._tokens(line)
            if tokens:
                sentences.append(self._sentence(tokens, shapes))
        return sentences

    def words(self, form: str) -> list[str]:
        """The tokens of one written word or phrase."""
        text = self._language.spell_numbers(self._prepare(form.replace("\n", " ")))
        return self._tokens(text)[0].split()

    def _prepare(self, text: str) -> str:
        text = clean(text)
        if self._replace:
            text = self._replace(text)
        return self._language.rewrite(drop_unspoken(text))

    def _tokens(self, line: str) -> tuple[str, str]:
        chunks = line.split() if self._language.spaced else [line]
        if not chunks:
            return "", ""
        tokens, shapes = zip(*map(self._look_up, chunks), strict=True)
        return "".join(tokens)[:-1], "".join(shapes)

    def _sentence(self, tokens: str, shapes: str) -> Sentence:
        if not self._language.spaced:
            return Sentence(tokens, shapes)
        shapes = (FRESH_START + shapes).replace(FRESH_START + "C", "I").replace(FRESH_START, "")
        if shapes.count("l") * 2 <= len(shapes):
            shapes = self._discount_headline(tokens, shapes)
        if self._true_case and "I" in shapes:
            tokens = " ".join(map(self._true_form, tokens.split(" "), shapes))
        return Sentence(tokens, shapes)

    def _discount_headline(self, tokens: str, shapes: str) -> str:
        if shapes.count("U") > 1 and "l" not in shapes and shapes.count("C") < shapes.count("U"):
            return shapes.replace("U", "I").replace("C", "I")
        small = {
            word for word, shape in zip(tokens.split(" "), shapes, strict=True) if shape == "l"
        }
        capitals = len(shapes) - shapes.count("l") - shapes.count("n")
        if capitals >= _HEADLINE_CAPITALS and small <= self._language.function_words:
            return shapes.replace("C", "I")
        return shapes

    def _true_form(self, token: str, shape: str) -> str:
        return token.lower() if shape == "I" and token.lower() in self._language.openers else token


def restore_case(tokens: list[str], shapes: str) -> list[str]:
    """Tokens capitalised much as they were written."""
    return [
        token if shape in "ln" or not token.islower() else _capitalised(token, shape)
        for token, shape in zip(tokens, shapes, strict=True)
    ]


def _capitalised(token: str, shape: str) -> str:
    if shape != "U":
        return _FIRST_LETTER.sub(lambda letter: letter[0].upper(), token, count=1)
    return token[:-2].upper() + "'s" if token.endswith("'s") else token.upper()
