"""An acoustic model's tokenizer, and sentences as its tokens."""

import hashlib
import logging
import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import chain
from typing import NamedTuple, Self

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from lexspark.corpus.text.respelling import Respelling
from lexspark.errors import InputError, import_extra
from lexspark.storage import files

log = logging.getLogger(__name__)
LEAST_SPELLED = 0.9
SAMPLE_WORDS = 50_000  # enough to tell whether a tokenizer fits a text
_NEMO_OFFSET, _FIRST_SURROGATE = 100, 0xD800
_MOST_BYTES = 256 << 20
_WHISPER = "<|startoftranscript|>"
_LINES_AT_ONCE = 10_000


class _Loaded(NamedTuple):
    pieces: list[str]
    unknown: int | None
    controls: frozenset[int]  # never part of a text
    encode: Callable[[list[str]], list[list[int]]]


@lru_cache(maxsize=2)
def _load(content: bytes) -> _Loaded:
    text = content.removeprefix(b"\xef\xbb\xbf").lstrip()
    return _hugging_face(text.decode()) if text.startswith(b"{") else _sentencepiece(content)


def _sentencepiece(content: bytes) -> _Loaded:
    library = import_extra("sentencepiece", "subword", "--tokenizer")
    model = library.SentencePieceProcessor(model_proto=content)
    numbers = range(model.get_piece_size())
    controls = frozenset(n for n in numbers if model.is_control(n) or model.is_unused(n))
    pieces = [model.id_to_piece(number) for number in numbers]
    return _Loaded(pieces, model.unk_id(), controls, lambda x: model.encode(x, num_threads=1))


def _hugging_face(text: str) -> _Loaded:
    library = import_extra("tokenizers", "subword", "--tokenizer")
    if not library.__version__.startswith("0."):
        raise InputError(
            f"--tokenizer does not work with tokenizers {library.__version__}. Install an earlier "
            'one, on any executors too: pip install "tokenizers<1"'
        )
    model = library.Tokenizer.from_str(text)
    model.no_padding()
    model.no_truncation()
    model.encode_special_tokens = True  # an article that quotes one is only text
    numbers = model.get_vocab()
    pieces = [model.id_to_token(n) or f"<unused {n}>" for n in range(max(numbers.values()) + 1)]
    unknown = numbers.get(getattr(model.model, "unk_token", None) or "<unk>")
    added = model.get_added_tokens_decoder()
    controls = {n for n, token in added.items() if token.special or token.content[:2] == "<|"}
    controls |= set(range(len(pieces))) - set(numbers.values())
    lead = " " if _WHISPER in numbers else ""  # Whisper writes a space before the first word too

    def encode(lines: list[str]) -> list[list[int]]:
        led = [line and lead + line for line in lines]
        return [each.ids for each in model.encode_batch_fast(led, add_special_tokens=False)]

    return _Loaded(pieces, unknown, frozenset(controls - {unknown}), encode)


@dataclass(frozen=True)
class Tokenizer:
    """A SentencePiece model or a tokenizer.json. Tasks get its bytes, and need not see its file."""

    path: str
    content: bytes = field(repr=False)

    @classmethod
    def read(cls, path: str) -> Self:
        with files.open_read(path) as stream:
            content = stream.read(_MOST_BYTES)
        try:
            if not content or not _load(content).pieces:
                raise ValueError("it is empty")
        except InputError:
            raise
        except Exception as error:  # neither library has an error of its own
            raise InputError(f"{path} is not a tokenizer. {_likely_file(content)}") from error
        return cls(path, content)

    @property
    def digest(self) -> str:
        return hashlib.sha256(self.content).hexdigest()

    @property
    def pieces(self) -> list[str]:
        return _load(self.content).pieces

    def encode(self, lines: list[str]) -> list[list[int]]:
        return _load(self.content).encode(lines)

    def writes(self, character: str) -> bool:
        """Some tokenizers have an unknown token for the others, and some drop them."""
        (ids,) = self.encode([character])
        is_written = any(self.pieces[number].strip("▁ ") for number in ids)
        return is_written and _load(self.content).unknown not in ids


def _likely_file(content: bytes) -> str:
    if content.startswith(b"version https://git-lfs"):
        return "It is a Git LFS pointer. Fetch the file with `git lfs pull`."
    if content[257:262] == b"ustar" or content.startswith(b"\x1f\x8b"):
        return "It is an archive, as a .nemo file is. Unpack it, and give its tokenizer.model."
    return (
        "Give a SentencePiece .model file or a Hugging Face tokenizer.json, not a list of tokens "
        "such as vocab.json or tokens.txt."
    )


@dataclass(frozen=True)
class Subwords:
    """Rewrites sentences as tokens, set off by spaces."""

    tokenizer: Tokenizer
    nemo: bool = False  # token i is the character i + 100; else it is its piece
    respell: bool = False  # first fit the text to the tokenizer's case and characters

    def __post_init__(self) -> None:
        if self.nemo and (size := len(self.tokenizer.pieces)) + _NEMO_OFFSET > _FIRST_SURROGATE:
            raise InputError(
                f"{self.tokenizer.path} has {size:,} tokens, and NeMo's encoding has characters "
                f"for {_FIRST_SURROGATE - _NEMO_OFFSET:,}. Give --token-format pieces."
            )

    def __call__(self, lines: pa.Array) -> pa.Array:
        steps = range(0, len(lines), _LINES_AT_ONCE)
        parts = (self._rewrite(lines[n : n + _LINES_AT_ONCE].to_pylist()) for n in steps)
        return pa.concat_arrays([pa.array([], pa.string()), *parts])

    def words(self) -> pa.Array:
        """The name of each token that a text may hold."""
        controls = _load(self.tokenizer.content).controls
        return (
            _names(self)
            .take([n for n in range(len(_names(self))) if n not in controls])
            .drop_null()
        )

    def require_fit(self, lines: pa.Array, what: str) -> None:
        """From a sample of the text."""
        counts = Counter(word for line in self._fitted(lines.to_pylist()) for word in line.split())
        lacking = {c for c in set(chain(*counts)) if not self.tokenizer.writes(c)}
        lost = Counter({word: n for word, n in counts.items() if not lacking.isdisjoint(word)})
        if not lost:
            return
        share, (example, _) = lost.total() / counts.total(), lost.most_common(1)[0]
        fault = f"{self.tokenizer.path} cannot spell {share:.1%} of {what}, such as {example!r}"
        if share <= 1 - LEAST_SPELLED:
            log.warning("%s. Its unknown token stands for the characters that it lacks.", fault)
            return
        missing = sorted(lacking.intersection(example))
        if all(self.tokenizer.writes(each.swapcase()) for each in missing):
            cause = "Its case differs from the text's. Give text in its case."
        elif not any(map(str.isalpha, missing)):
            cause = "It lacks digits or punctuation. Give spoken text, as `normalize` writes it."
        else:
            cause = "It seems to be of another language. Give your acoustic model's tokenizer."
        raise InputError(f"{fault}. {cause}")

    def _fitted(self, lines: list[str]) -> list[str]:
        if not self.respell:
            return lines
        table = _respelling(self.tokenizer)
        return [" ".join(line.translate(table).split()) for line in lines]

    def _rewrite(self, lines: list[str]) -> pa.Array:
        encoded = self.tokenizer.encode(self._fitted(lines))
        ids = np.fromiter(chain.from_iterable(encoded), np.int32)
        if (tokens := _names(self).take(ids)).null_count:
            piece = self.tokenizer.pieces[ids[pc.index(tokens.is_null(), True).as_py()]]
            raise InputError(
                f"{self.tokenizer.path}: the piece {piece!r} holds white space, which an ARPA file "
                "cannot. Give --token-format nemo."
            )
        offsets = np.cumsum([0, *map(len, encoded)], dtype=np.int32)
        return pc.binary_join(pa.ListArray.from_arrays(offsets, tokens), " ")


@lru_cache(maxsize=2)
def _respelling(tokenizer: Tokenizer) -> Respelling:
    return Respelling(tokenizer.writes)


@lru_cache(maxsize=2)
def _names(subwords: Subwords) -> pa.Array:
    """What the model calls each token; null where it cannot be a word."""
    pieces, unknown, *_ = _load(subwords.tokenizer.content)
    if subwords.nemo:
        return pa.array([chr(_NEMO_OFFSET + number) for number in range(len(pieces))])
    names = ("<unk>" if number == unknown else piece for number, piece in enumerate(pieces))
    return pa.array([n if re.fullmatch(r"[^\s\0]+", n, re.A) else None for n in names], pa.string())
