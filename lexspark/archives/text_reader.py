"""Plain text: one article a file, dated by its path."""

import re
from collections.abc import Iterator

from lexspark.archives.dates import readings
from lexspark.archives.document import Document
from lexspark.archives.records import Record, Skip

_LONGEST_TITLE = 200
# The livedoor corpus starts each file with its address, its time and its title.
_ADDRESS_AND_TIME = re.compile(r"(https?://\S+)\n(\d{4}-\d\d-\d\d\S*)\n(.*)\n")


def read(document: Document) -> Iterator[Record | Skip]:
    text = document.text().strip()
    if (head := _ADDRESS_AND_TIME.match(text)) and readings(head[2]):
        yield Record("whole file", text[head.end() :], head[3], head[2], head[1])
        return
    first, _, rest = text.partition("\n")
    stands_apart = rest and not rest.partition("\n")[0].strip()
    if stands_apart and len(first) <= _LONGEST_TITLE and first.rstrip()[-1] not in ".。":
        yield Record("whole file", rest, first.lstrip("# "))
    else:
        yield Record("whole file", text)
