"""Words and their numbers."""

from collections.abc import Iterable
from functools import cached_property
from typing import Literal

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

SPECIALS = ("<unk>", "<s>", "</s>")
UNK, BOS, EOS = range(3)
UNK_SPELLINGS = ("<unk>", "<UNK>", "[unk]", "[UNK]")
# Kaldi gives the last two a meaning of its own.
RESERVED = (*SPECIALS, "<eps>", "#0")
# Spaces, controls and invisible separators, as an RE2 class. Decoders split words at them.
SEPARATOR = r"[\p{Z}\p{Cc}\x{180E}\x{200B}\x{2060}\x{FEFF}]"

# What separates a text's tokens: any SEPARATOR, or ASCII white space alone, as in lmplz.
Split = Literal["unicode", "ascii"]
WORD_START = "▁"  # of a SentencePiece piece
_PIECE_START, _LEAST_STARTS = f"^[{WORD_START}Ġ]", 0.1


class Vocabulary:
    """The three special words, then the rest in byte order.

    That order makes output independent of input order, and lets ids of one vocabulary map to
    those of another without disturbing any sorted array.
    """

    def __init__(self, words: pa.Array | Iterable[str]) -> None:
        if not isinstance(words, pa.Array):
            words = pa.array(list(words), pa.string())
        specials = pa.array(SPECIALS)
        plain = pc.unique(words.filter(pc.invert(pc.is_in(words, specials))))
        self.words: pa.Array = pa.concat_arrays([specials, plain.sort()])

    def __len__(self) -> int:
        return len(self.words)

    def __contains__(self, word: str) -> bool:
        return word in self.index

    @cached_property
    def index(self) -> dict[str, int]:
        return {word: number for number, word in enumerate(self.words.to_pylist())}

    def plain_words(self) -> list[str]:
        return self.words[len(SPECIALS) :].to_pylist()

    @cached_property
    def split(self) -> Split:
        """The one that keeps each of these words whole."""
        return "ascii" if is_unusable(self.words[len(SPECIALS) :]).any() else "unicode"

    @cached_property
    def is_of_tokens(self) -> bool:
        """Whether these are characters, NeMo's codes or a tokenizer's pieces, and not words."""
        plain = self.words[len(SPECIALS) :]
        if pc.max(pc.utf8_length(plain)).as_py() == 1:
            return "|" in self or WORD_START in self or self.split == "ascii"
        starts = pc.mean(pc.match_substring_regex(plain, _PIECE_START)).as_py()
        return bool(starts and starts >= _LEAST_STARTS)

    def ids(self, words: pa.Array | Iterable[str], missing: int = UNK) -> np.ndarray:
        if words is self.words:
            return np.arange(len(self))
        if not isinstance(words, pa.Array):
            words = pa.array(list(words), pa.string())
        return pc.index_in(words, self.words).fill_null(missing).to_numpy().astype(np.int64)

    def spell(self, ids: Iterable[int]) -> str:
        return " ".join(self.words[int(number)].as_py() for number in ids)


def is_unusable(words: pa.Array) -> np.ndarray:
    """True for each word that some decoder would split, or take for a symbol of its own."""
    unusable = pc.or_(
        pc.match_substring_regex(words, SEPARATOR), pc.is_in(words, pa.array(RESERVED))
    )
    return unusable.to_numpy(zero_copy_only=False)
