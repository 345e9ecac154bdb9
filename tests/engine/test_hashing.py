import datetime
import random

import pyarrow as pa

from lexspark.engine.hashing import xxhash64


def test_the_hash_is_sparks(spark, monkeypatch):
    monkeypatch.setattr("lexspark.engine.hashing._ROWS_AT_ONCE", 64)
    draw = random.Random(1)
    rows = [
        (
            "".join(draw.choices("ab é日😀" if length % 2 else "xyz ", k=length)),
            draw.randrange(-(2**63), 2**63),
            draw.randrange(-(2**31), 2**31),
            datetime.date(1960, 1, 1) + datetime.timedelta(100 * length),
        )
        for length in [*range(200), 5000]
    ]
    draw.shuffle(rows)
    frame = spark.createDataFrame(rows, "s string, l bigint, i int, d date")
    expected = frame.selectExpr(
        "xxhash64(2020, s)", "xxhash64(l, i)", "xxhash64(d, s, s)"
    ).collect()

    text, long, short, day = zip(*rows, strict=True)
    text = pa.chunked_array([text[:70], text[70:]])
    found = [
        xxhash64(2020, text),
        xxhash64(pa.array(long), pa.array(short, pa.int32())),
        xxhash64(pa.array(day), text, text.combine_chunks()),
    ]
    assert list(zip(*found, strict=True)) == list(map(tuple, expected))


def test_no_rows_have_no_hashes():
    assert xxhash64(1, pa.chunked_array([], pa.string())).tolist() == []
