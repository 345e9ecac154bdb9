"""Reading an ARPA file of any toolkit into a model, repairing what is unambiguous."""

import logging
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import chain
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from lexspark.engine.arrays import among, pack_strings, unpack_strings
from lexspark.engine.exchange import Mail, Sender
from lexspark.engine.progress import progress
from lexspark.engine.runner import LocalRunner, Runner
from lexspark.engine.scratch import Handle, Scratch, Shared, put
from lexspark.errors import InputError
from lexspark.lm.arpa_text import PLACEHOLDERS, Block, blocks, declared_counts, parse_rows
from lexspark.lm.assemble import assemble, row_mail, unigram_sender
from lexspark.lm.layout import Layout
from lexspark.lm.model import Model, ShardContext, new_context
from lexspark.lm.shard import LOG_ZERO
from lexspark.lm.vocabulary import BOS, EOS, UNK, UNK_SPELLINGS, Vocabulary

log = logging.getLogger(__name__)
_MERGED = "further spellings of the unknown word, merged with it"
_ABSENT_UNK = -100.0  # as KenLM scores it
_Staged = tuple[int, int, Handle]  # a block's order, first line and text


@dataclass
class Findings:
    repairs: Counter[str] = field(default_factory=Counter)  # faults of the file, by kind
    notes: list[str] = field(default_factory=list)  # what is sound, yet worth knowing


def read_arpa(path: str, runner: Runner | None = None, shard_size: int | None = None) -> Model:
    """`examine_arpa`, with the findings logged. With no runner, the shards are in memory."""
    model, findings = examine_arpa(path, runner, shard_size)
    for kind, number in findings.repairs.items():
        log.warning("%s: %d %s", path, number, kind)
    for note in findings.notes:
        log.info("%s: %s", path, note)
    return model


def examine_arpa(
    path: str, runner: Runner | None = None, shard_size: int | None = None
) -> tuple[Model, Findings]:
    """The model, closed under prefixes and suffixes, and what had to be repaired to read it.

    Rows may come in any order. Numbers stay as the file has them, so the model may not be
    normalised.
    """
    runner, findings = runner or LocalRunner(), Findings()
    declared, unigram_blocks, longer = _sections(path)
    spelled, ids, vocabulary, unigrams, backoffs = _read_unigrams(path, unigram_blocks, findings)
    first = next(longer, None)  # a header may promise rows that never come
    ngrams = min(sum(declared.values()), 10**10) if first else 0
    ctx = new_context(runner, Layout.for_model(unigrams, ngrams, shard_size), unigrams)
    lookup = Shared(runner.scratch, pack_strings(spelled) | {"ids": ids})
    parse = partial(_parse, path, max(declared, default=1), ctx, lookup)
    senders = _senders(
        runner.transit, ctx, parse, chain([first] if first else [], longer), backoffs
    )
    with progress("reading the model"):
        assembly = assemble(runner, ctx, senders, partial(_free_text, runner.transit))
    top = _tally(declared, len(ids), assembly.sent[:-1], findings)
    if placeholders := findings.repairs.pop(PLACEHOLDERS, 0):
        findings.notes.append(f"{placeholders:,} {PLACEHOLDERS}")
    if assembly.clash and _MERGED not in findings.repairs:
        raise _clash(path, *assembly.clash)
    findings.repairs.update(assembly.repairs)
    model = Model(runner, vocabulary, unigrams, ctx.layout, assembly.shards)
    if len(model.shards[0].sizes) >= top:  # every row of the last section was dropped
        model = model.lowered(top)
    return replace(model, stated_order=max(top, 1 + (declared.get(2) == 0))), findings


def _sections(path: str) -> tuple[dict[int, int], list[Block], Iterator[Block]]:
    """The header's counts and the 1-grams; and the other blocks, which are read on demand."""
    declared: dict[int, int] = {}
    unigram_blocks = []
    for block in (rest := blocks(path)):
        if block.order == 0:
            declared |= declared_counts(path, block)
        elif block.order == 1:
            unigram_blocks += [block] if _has_rows(block) else []
        else:
            return declared, unigram_blocks, filter(_has_rows, chain([block], rest))
    return declared, unigram_blocks, rest


def _has_rows(block: Block) -> bool:
    return re.search(rb"\S", block.text) is not None


def _read_unigrams(
    path: str, sections: list[Block], findings: Findings
) -> tuple[pa.Array, np.ndarray, Vocabulary, np.ndarray, np.ndarray]:
    """The file's words and their ids; the vocabulary, with each word's two numbers."""
    if not sections:
        raise InputError(f"{path} has no 1-grams. Write the model again.")
    parts = [parse_rows(path, 1, n, np.frombuffer(text, np.uint8)) for _, n, text in sections]
    findings.repairs += sum((part.repairs for part in parts), Counter[str]())
    spelled = pa.concat_arrays([part.words.strings() for part in parts])
    words = pc.if_else(among(spelled, UNK_SPELLINGS), "<unk>", spelled)
    vocabulary = Vocabulary(words)
    ids = vocabulary.ids(words)
    logp, backoff, lines = (
        np.concatenate([getattr(part, name) for part in parts])
        for name in ("logp", "backoff", "lines")
    )
    if EOS not in ids:
        raise InputError(f"{path} has no 1-gram </s>, so no sentence can end. Add that row.")
    if BOS not in ids:
        findings.repairs["missing 1-gram <s>, added"] = 1

    superseded = [
        *_lesser_unknowns(spelled, ids, logp, findings),
        *_copied_end(ids, logp, findings),
    ]
    rows = np.delete(np.arange(len(ids)), superseded)
    first_rows = np.zeros(len(vocabulary), np.intp)
    first_rows[ids[rows[::-1]]] = rows[::-1]
    first = first_rows[ids]
    for row in rows[logp[rows] != logp[first[rows]]][:1]:
        raise _clash(path, lines[first[row]], lines[row])
    findings.repairs += Counter({"repeated n-grams, read once": int((first[rows] != rows).sum())})
    unigrams, backoffs = np.full(len(vocabulary), _ABSENT_UNK), np.zeros(len(vocabulary))
    unigrams[ids], backoffs[ids] = logp[first], backoff[first]
    unigrams[BOS], backoffs[EOS] = LOG_ZERO, 0
    return spelled, ids.astype(np.uint32), vocabulary, unigrams, backoffs


def _lesser_unknowns(
    spelled: pa.Array, ids: np.ndarray, logp: np.ndarray, findings: Findings
) -> list[int]:
    """The rows of all spellings but the likeliest. lmplz adds <unk> beside a text's own <UNK>."""
    rows = np.flatnonzero(ids == UNK)
    if not len(rows):
        findings.notes.append(
            f"no unknown word; words outside the vocabulary get log10 p = {_ABSENT_UNK:.0f}"
        )
        return []
    spellings = spelled.take(rows).to_pylist()
    chosen = spellings[logp[rows].argmax()]
    if chosen != "<unk>":
        findings.notes.append(f"{chosen} is read as <unk>")
    if others := set(spellings) - {chosen}:
        findings.repairs[_MERGED] = len(others)
    return [int(row) for row, each in zip(rows, spellings, strict=True) if each != chosen]


def _copied_end(ids: np.ndarray, logp: np.ndarray, findings: Findings) -> list[int]:
    """A common script adds </s> by copying the row of <s>, even to a model that has it."""
    ends = np.flatnonzero(ids == EOS)
    copies = ends[np.isin(logp[ends], logp[ids == BOS])]
    if not 0 < len(copies) < len(ends):
        return []
    findings.repairs["rows of </s> that copy the row of <s>, dropped"] = len(copies)
    return list(copies)


class _Parsed(NamedTuple):
    order: int
    text: Handle
    rows: int
    weighted: int  # rows with a backoff weight
    repairs: Counter[str]


def _senders(
    transit: Scratch,
    ctx: ShardContext,
    parse: Callable[[_Staged], tuple[Mail, _Parsed]],
    longer: Iterable[Block],
    backoffs: np.ndarray,
) -> Iterator[Sender]:
    """The driver only cuts the file, and leaves each block where a task can read it."""
    order = 1
    for order, line, text in longer:
        staged = put(transit, {"text": np.frombuffer(text, np.uint8)})
        yield partial(parse, (order, line, staged))
    yield unigram_sender(ctx, order, backoffs)


def _free_text(scratch: Scratch, part: _Parsed | None) -> None:
    if part:
        scratch.discard([part.text])  # its memory serves a later block


def _tally(
    declared: dict[int, int], unigram_rows: int, parts: list[_Parsed], findings: Findings
) -> int:
    """Notes the parts' repairs and the header's faults. Returns the highest order with rows."""
    found = Counter({1: unigram_rows})
    for part in parts:
        found[part.order] += part.rows
        findings.repairs += part.repairs
    top = max(+found)
    if unused := sum(part.weighted for part in parts if part.order == top):
        findings.repairs["backoff weights at the top order, ignored"] = unused
    for order in sorted({*declared, *found}):
        if declared.get(order, 0) != found[order]:
            kind = f"{order}-grams found where the header declares {declared.get(order, 0)}"
            findings.repairs[kind] = found[order]
    return top


def _parse(
    path: str, declared_top: int, ctx: ShardContext, lookup: Handle, item: _Staged
) -> tuple[Mail, _Parsed]:
    order, first_line, text = item
    rows = parse_rows(path, order, first_line, text.load()["text"])
    known = lookup.load()
    places = rows.words.places_in(unpack_strings(known))
    if places is None:
        spelled = rows.words.strings()
        place = pc.index(pc.is_in(spelled, unpack_strings(known)), False).as_py()
        raise InputError(
            f"{path}, line {rows.lines[place // order]}: {spelled[place].as_py()!r} is not "
            "among the 1-grams. Add it there, or remove this row."
        )
    words = known["ids"].take(places).reshape(-1, order)
    columns = [words, rows.logp, np.where(words[:, -1] == EOS, 0, rows.backoff), rows.lines]
    crossing = np.zeros(len(words), bool)
    for column in range(1, order):
        crossing |= (words[:, column] == BOS) | (words[:, column - 1] == EOS)
    if crossing.any():
        rows.repairs["n-grams that cross a sentence boundary, dropped"] = int(crossing.sum())
        columns = [column[~crossing] for column in columns]
    # Headers can be wrong. Closure restores any context that this leaves out.
    weighted = int(np.count_nonzero(rows.backoff))
    mail = row_mail(ctx.layout, order + 1 if weighted else declared_top, *columns)
    return mail, _Parsed(order, text, len(words), weighted, rows.repairs)


def _clash(path: str, first: int, second: int) -> InputError:
    return InputError(
        f"{path}, line {second}: this n-gram has another probability on line {first}. "
        "Remove one of the two rows."
    )
