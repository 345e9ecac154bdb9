"""Dictionaries and word lists, as toolkits write them and as people and spreadsheets save them."""

import csv
import gc
import logging
import re
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from itertools import dropwhile

from lexspark.errors import InputError
from lexspark.textfiles import read_text

log = logging.getLogger(__name__)

Phones = tuple[str, ...]
Dictionary = dict[str, list[Phones]]
Row = tuple[int, list[str]]

WORD_HEADINGS = {"word", "words", "term", "token", "string", "phrase", "name"}
PHONE_HEADINGS = {"pronunciation", "pronunciations", "phones", "phonemes", "pron", "transcription"}
_COMMENT = re.compile(r";;;|##|#\s|#$")
VARIANT = re.compile(r"(?<=.)\(\d+\)$")
_PROBABILITY = re.compile(r"[01]|\d*[.,]\d+|[\d.,]+[eE][-+]?\d+")
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x1f\x7f]")
_ESCAPED = ("'=", "'+", "'-", "'@", "'\"")  # as lexspark.tsv writes them
_INVISIBLE = re.compile("[\u00ad\u200b\u200e\u200f\u2060\ufeff]")
_SAMPLE = 200
_TITLE_ROWS = 5


@contextmanager
def collector_paused() -> Iterator[None]:
    """Scanning a dictionary's many small lists for cycles takes longer than building them."""
    enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if enabled:
            gc.enable()


@collector_paused()
def read_dictionary(path: str) -> Dictionary:
    """Each word's pronunciations, in the file's order."""
    rows, delimiter = table_rows(path)
    rows = _below_header(path, rows, (WORD_HEADINGS, PHONE_HEADINGS))
    entries = [(number, _fields(cells)) for number, cells in rows] if delimiter else rows
    seconds = [fields[1] for _, fields in entries[:_SAMPLE] if len(fields) > 1]
    weighted = 2 * sum(bool(_PROBABILITY.fullmatch(field)) for field in seconds) > len(seconds)
    dictionary: Dictionary = {}
    for number, fields in entries:
        word, phones = fields[0], tuple(fields[1:])
        if "#" in phones:
            phones = phones[: phones.index("#")]
        if weighted:
            phones = _after_probabilities(phones, f"{path}, line {number}")
        if not word or not phones:
            raise InputError(
                f"{path}, line {number}: {' '.join(fields).strip()[:60]!r} is not a word and its "
                "pronunciation. Write the word, then its phones with spaces between, or remove "
                "the line."
            )
        variants = dictionary.setdefault(VARIANT.sub("", word) if word[-1] == ")" else word, [])
        if phones not in variants:
            variants.append(phones)
    return dictionary


def read_words(path: str) -> list[str]:
    """The distinct words of a list, or of a table's word column. A phrase gives each word."""
    rows, delimiter = table_rows(path)
    if rows and not delimiter:
        if all(len(cells) == 2 and cells[1].isdigit() for _, cells in rows):
            log.info("%s: the numbers are read as counts or ids, not as words.", path)
            rows = [(number, cells[:1]) for number, cells in rows]
        rows = [(number, [" ".join(cells)]) for number, cells in rows]
    # In a plain vocabulary, "word" is a word.
    if delimiter or (rows and rows[0][1][0] in ("Word", "Words", "WORD", "WORDS")):
        rows = _below_header(path, rows, (WORD_HEADINGS,))
    if ignored := next((cells[1] for _, cells in rows if len(cells) > 1), None):
        log.warning("%s: only the first column is read as words, so not %r.", path, ignored)
    return list(dict.fromkeys(word for _, cells in rows for word in cells[0].split()))


def _after_probabilities(fields: Phones, place: str) -> Phones:
    """lexiconp.txt has one number before the phones, and lexiconp_silprob.txt has four."""
    phones = tuple(dropwhile(_PROBABILITY.fullmatch, fields))
    if fields and phones == fields:
        raise InputError(
            f"{place}: {fields[0]!r} stands where the other lines have a probability. "
            "Give one on every line, or on none."
        )
    return phones


def _fields(cells: list[str]) -> list[str]:
    """A table row as a word and its phones. Words that share a cell are a joined string."""
    if len(cells) == 1:
        return cells[0].split()
    return ["_".join(cells[0].split()), *" ".join(cells[1:]).split()]


def table_rows(path: str) -> tuple[list[Row], str | None]:
    """Numbered rows of cells, and the delimiter: None where white space parts the cells."""
    text = read_text(path)
    if control := _CONTROL.search(text):
        place = text.count("\n", 0, control.start()) + 1
        raise InputError(
            f"{path}, line {place}: has the control character {control[0]!r}. Remove it."
        )
    if not text.isascii():
        text = unicodedata.normalize("NFC", _INVISIBLE.sub("", text))
    lines = [
        (number, line)
        for number, line in enumerate(text.split("\n"), 1)
        if (start := line.lstrip()) and not (start[0] in ";#" and _COMMENT.match(start))
    ]
    if lines and re.fullmatch(r"sep=.", lines[0][1]):  # Excel's hint
        delimiter: str | None = lines.pop(0)[1][-1]
    else:
        delimiter = _delimiter([line.strip(" ") for _, line in lines[:_SAMPLE]])
    if delimiter is None:
        return [(number, line.split()) for number, line in lines], None
    rows = list(_cells(lines, delimiter))
    while rows and not any(cells[0] for _, cells in rows):  # a table that starts in column B
        rows = [(number, cells[1:]) for number, cells in rows]
    return rows, delimiter


def _delimiter(lines: list[str]) -> str | None:
    for delimiter in "\t;,":
        if 2 * sum(delimiter in line for line in lines) > len(lines):
            return delimiter
    if any("\t" in line.strip() for line in lines):
        return "\t"
    quoted = lines and all(re.fullmatch(r'\s*".*"\s*', line) for line in lines)
    return "," if quoted else None


def _split(lines: list[tuple[int, str]], delimiter: str) -> list[Row]:
    if any('"' in line for _, line in lines):
        reader = csv.reader(
            (line.strip(" ") + "\n" for _, line in lines), delimiter=delimiter, strict=True
        )
        with suppress(csv.Error):  # a lone quote is a stress mark in SAMPA
            return [(lines[reader.line_num - 1][0], cells) for cells in reader]
    return [(number, line.split(delimiter)) for number, line in lines]


def _cells(lines: list[tuple[int, str]], delimiter: str) -> Iterator[Row]:
    for number, cells in _split(lines, delimiter):
        cells = [cell.strip() for cell in cells]
        cells = [cell[1:] if cell.startswith(_ESCAPED) else cell for cell in cells]
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            yield number, cells


def _below_header(path: str, rows: list[Row], wanted: tuple[set[str], ...]) -> list[Row]:
    """The wanted columns, if one of the first rows names them all; else the rows as they are."""
    for place, (number, cells) in enumerate(rows[:_TITLE_ROWS]):
        names = [cell.lower() for cell in cells]
        columns = [next((i for i, name in enumerate(names) if name in w), -1) for w in wanted]
        # Below the first row, "name" with a count beside it is data, not a header under a title.
        titled = all(sum(map(bool, above)) < max(2, len(cells)) for _, above in rows[:place])
        if min(columns) >= 0 and titled and not any(name.isdigit() for name in names):
            log.info("%s: line %d is read as the header.", path, number)
            # Past the last heading, phones may stand one to a cell.
            rest = len(cells) if len(wanted) > 1 and columns[-1] == len(cells) - 1 else None
            return [
                (
                    line,
                    [*(row[i] if i < len(row) else "" for i in columns), *row[rest or len(row) :]],
                )
                for line, row in rows[place + 1 :]
                if row != cells
            ]
    return rows
