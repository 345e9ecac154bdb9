"""Dictionaries and word lists, as toolkits write them and as people and spreadsheets save them."""

import csv
import logging
import re
import unicodedata
from collections.abc import Iterator
from contextlib import suppress

from lexspark import files
from lexspark.errors import InputError

log = logging.getLogger(__name__)

Phones = tuple[str, ...]
Dictionary = dict[str, list[Phones]]
Row = tuple[int, list[str]]

_WORD_HEADINGS = {"word", "words", "term", "token", "string", "phrase", "name"}
_PHONE_HEADINGS = {"pronunciation", "pronunciations", "phones", "phonemes", "pron", "transcription"}
_COMMENT = re.compile(r";;;|##|#\s|#$")
_VARIANT = re.compile(r"(?<=.)\(\d+\)$")
_PROBABILITY = re.compile(r"[01]|\d*[.,]\d+|[\d.,]+[eE]-\d+")
_ESCAPED = ("'=", "'+", "'-", "'@", "'\"")  # as lexspark.tsv writes them
_INVISIBLE = re.compile("[\u00ad\u200b\u200e\u200f\u2060\ufeff]")
_SAMPLE = 200
_TITLE_ROWS = 5


def read_dictionary(path: str) -> Dictionary:
    """Each word's pronunciations, in the file's order."""
    rows, delimiter = _rows(path)
    rows = _below_header(path, rows, (_WORD_HEADINGS, _PHONE_HEADINGS))
    entries = [(number, _fields(cells)) for number, cells in rows] if delimiter else rows
    weighted = all(
        len(fields) > 2 and _PROBABILITY.fullmatch(fields[1]) for _, fields in entries[:_SAMPLE]
    )
    dictionary: Dictionary = {}
    for number, fields in entries:
        word, phones = fields[0], tuple(fields[1:])
        if "#" in phones:
            phones = phones[: phones.index("#")]
        while weighted and phones and _PROBABILITY.fullmatch(phones[0]):
            phones = phones[1:]  # lexiconp_silprob.txt has four numbers
        if not word or not phones:
            raise InputError(
                f"{path}, line {number}: {' '.join(fields).strip()[:60]!r} is not a word and its "
                "pronunciation. Write the word, then its phones with spaces between, or remove "
                "the line."
            )
        variants = dictionary.setdefault(_VARIANT.sub("", word) if word[-1] == ")" else word, [])
        if phones not in variants:
            variants.append(phones)
    return dictionary


def read_words(path: str) -> list[str]:
    """The distinct words of a list, or of a table's word column. A phrase gives each word."""
    rows, delimiter = _rows(path)
    if rows and not delimiter:
        if all(len(cells) == 2 and cells[1].isdigit() for _, cells in rows):
            rows = [(number, cells[:1]) for number, cells in rows]  # Kaldi's words.txt
        rows = [(number, [" ".join(cells)]) for number, cells in rows]
    # In a plain vocabulary, "word" is a word.
    if delimiter or (rows and rows[0][1][0] in ("Word", "Words", "WORD", "WORDS")):
        rows = _below_header(path, rows, (_WORD_HEADINGS,))
    else:
        rows = [(number, cells[:1]) for number, cells in rows]
    if ignored := next((cells[1] for _, cells in rows if len(cells) > 1), None):
        log.warning("%s: only the first column is read as words, so not %r.", path, ignored)
    return list(dict.fromkeys(word for _, cells in rows for word in cells[0].split()))


def _fields(cells: list[str]) -> list[str]:
    """A table row as a word and its phones. Words that share a cell are a joined string."""
    if len(cells) == 1:
        return cells[0].split()
    return ["_".join(cells[0].split()), *" ".join(cells[1:]).split()]


def _rows(path: str) -> tuple[list[Row], str | None]:
    """Numbered rows of cells, and the delimiter: None where white space parts the cells."""
    text = files.read_text(path)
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
        delimiter = _delimiter([line for _, line in lines[:_SAMPLE]])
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
    quoted = lines and all(re.fullmatch(r'\s*".*"\s*', line) for line in lines)
    return "," if quoted else None


def _cells(lines: list[tuple[int, str]], delimiter: str) -> Iterator[Row]:
    for number, line in lines:
        cells = line.split(delimiter)
        if '"' in line:
            with suppress(csv.Error):  # a lone quote is a stress mark in SAMPA
                cells = next(csv.reader([line.strip(" ")], delimiter=delimiter, strict=True))
        cells = [cell.strip() for cell in cells]
        if "'" in line:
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
        titled = all(len(above) == 1 for _, above in rows[:place])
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
