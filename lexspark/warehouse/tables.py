"""The schema of every Delta table. `month` is the first day of the month of `date`."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import pyarrow as pa

_ARTICLE = (
    "key bigint, id string, source string, date date, time string, title string, text string, "
    "tokens bigint, content_hash bigint, signature array<bigint>, file string"
)
SENTENCE = "article bigint, position int, source string, date date, month date, tokens string"

SCHEMAS = {
    "articles": _ARTICLE,
    "duplicates": f"{_ARTICLE}, duplicate_of bigint",
    "retractions": "key bigint, source string, date date",
    "files": "path string, size bigint, modified bigint, settings string, faults bigint",
    "input_rows": "input string, hash bigint",
    "rejects": "file string, place string, kind string, reason string, fault boolean",
    "sentences": f"{SENTENCE}, shapes string, boilerplate boolean",
    "tags": f"{SENTENCE}, tags string, features string",
    "word_counts": (
        "source string, date date, month date, word string, count bigint, "
        "capitalized bigint, initial bigint, acronym bigint"
    ),
    "article_terms": (
        "article bigint, source string, date date, month date, words string, counts array<int>"
    ),
    "pos_counts": "source string, date date, month date, word string, tag string, count bigint",
    "pos_ngrams": "source string, date date, month date, n int, tags string, count bigint",
    "class_shares": (
        "source string, tag string, tokens bigint, types bigint, "
        "token_share double, type_share double"
    ),
    "source_distances": "source string, other string, by_tokens double, by_types double",
    "word_locality": (
        "word string, count bigint, first_day date, last_day date, days bigint, longest_run bigint"
    ),
    "locality_bands": (
        "band string, words bigint, life_1 double, life_2 double, life_3 double, "
        "life_4 double, life_5 double, life_6 double, life_7 double"
    ),
    "bursts": (
        "date date, word string, count bigint, past bigint, "
        "expected double, llr double, new boolean"
    ),
    "runs": (
        "stage string, started string, seconds double, settings_hash string, "
        "versions string, figures string"
    ),
}


def columns(table: str) -> list[str]:
    return [column.split()[0] for column in SCHEMAS[table].split(",")]


def arrow_schema(table: str) -> "pa.Schema":
    import pyarrow as pa

    types = {"bigint": pa.int64(), "int": pa.int32(), "double": pa.float64()}
    types |= {"string": pa.string(), "date": pa.date32(), "boolean": pa.bool_()}
    types |= {f"array<{name}>": pa.list_(pa.field("element", kind)) for name, kind in types.items()}
    return pa.schema(
        (name, types[kind]) for name, kind in map(str.split, SCHEMAS[table].split(","))
    )
