"""The steps from raw text to sentences.

Whatever needs context is rewritten in the text by regular expressions. What remains depends
on one space-delimited chunk alone, so nearly every chunk costs a dictionary look-up.
"""

import re
from collections.abc import Sequence
from itertools import compress
from typing import NamedTuple

from lexspark.text.characters import clean, compose, drop_unspoken
from lexspark.text.language import FRESH_START, Language
from lexspark.text.replacements import Replacer

_CACHED_CHUNKS = 400_000  # about 60 MB when full
_LONGEST_CACHED = 40
_HEADLINE_CAPITALS = 3
_FIRST_LETTER = re.compile(r"[^\W\d]")

# A control code for each shape stands where the token's space will be. So one look-up gives
# both, and bytes.translate parts them again for a whole text at once.
_SHAPES = "lCIUn" + FRESH_START
_CODES = {shape: chr(code) for code, shape in enumerate(_SHAPES, 2)}
_CODE_BYTES = "".join(_CODES.values()).encode()
_TO_SHAPES = bytes.maketrans(_CODE_BYTES, _SHAPES.encode())
_TO_SPACES = bytes.maketrans(_CODE_BYTES, b" " * len(_SHAPES))
_NOT_CODES = bytes(set(range(256)) - set(_CODE_BYTES + b"\n"))


def _spaced(coded: bytes) -> str:
    return coded.translate(_TO_SPACES, _CODES[FRESH_START].encode()).decode()


class Sentence(NamedTuple):
    """Tokens joined by spaces, and for each token how it was written.

    l: lower case or caseless. C: capitalised inside a sentence. I: capitalised where that
    proves nothing. U: all capitals. n: digits or a symbol.
    """

    tokens: str
    shapes: str


class _Chunks(dict[bytes, bytes]):
    """Chunk -> its tokens in UTF-8, each followed by the code of its shape."""

    def __init__(self, language: Language, true_case: bool) -> None:
        self._language = language
        self._true_case = true_case

    def __missing__(self, chunk: bytes) -> bytes:
        if chunk == b"\n":
            text = "\n"
        else:
            pairs = self._language.tokens(chunk.decode())
            text = "".join([token + _CODES[shape] for token, shape in pairs])
        if not self._true_case:  # a few accents compose only with the small letter
            text = text.lower() if text.isascii() else compose(text.lower())
        entry = text.encode()
        if len(chunk) <= _LONGEST_CACHED:
            if len(self) >= _CACHED_CHUNKS:
                self.clear()
            self[chunk] = entry
        return entry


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
        coded = self._coded(self._language.mark_sentences(self._prepare(text)))
        shapes = (b"\n" + coded.translate(_TO_SHAPES, _NOT_CODES)).decode()
        has_case = self._language.spaced
        if has_case:
            shapes = shapes.replace("\n", "\n" + FRESH_START).replace(FRESH_START + "C", "I")
        rows = shapes[1:].replace(FRESH_START, "").split("\n")
        sentences = []
        for line, row in zip(_spaced(coded).split("\n"), rows, strict=True):
            if row:
                tokens = line[:-1]
                if has_case and row.count("l") * 2 <= len(row):
                    row = self._discount_headline(tokens, row)
                if self._true_case and "I" in row:
                    tokens = " ".join(map(self._true_form, tokens.split(" "), row))
                sentences.append(tuple.__new__(Sentence, (tokens, row)))  # skips a Python call
        return sentences

    def words(self, form: str) -> list[str]:
        """The tokens of one written word or phrase."""
        return _spaced(self._coded(self._prepare(form))).split()

    def _prepare(self, text: str) -> str:
        text = clean(text)
        if self._replace:
            text = self._replace(text)
        return self._language.rewrite(drop_unspoken(text))

    def _coded(self, text: str) -> bytes:
        gap = b" " if self._language.spaced else b"\0"
        content = self._language.spell_numbers(text).encode()
        return b"".join(map(self._look_up, content.replace(b"\n", gap + b"\n" + gap).split(gap)))

    def _discount_headline(self, tokens: str, shapes: str) -> str:
        if shapes.count("U") > 1 and "l" not in shapes and shapes.count("C") < shapes.count("U"):
            return shapes.replace("U", "I").replace("C", "I")
        if len(shapes) - shapes.count("l") - shapes.count("n") < _HEADLINE_CAPITALS:
            return shapes
        small = compress(tokens.split(" "), map("l".__eq__, shapes))
        is_title = all(map(self._language.function_words.__contains__, small))
        return shapes.replace("C", "I") if is_title else shapes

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
