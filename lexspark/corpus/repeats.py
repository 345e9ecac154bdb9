"""Finding the later copies of articles and of sentences, on Spark."""

from pyspark.sql import Column, DataFrame, Window
from pyspark.sql import functions as F

from lexspark.corpus.fingerprint import BANDS, HASHES_PER_BAND

FINGERPRINT = ["key", "date", "time", "id", "content_hash", "signature"]
# A crowded bucket must not cost its square: compare with its first and these many before.
_NEIGHBOURS = 3


def find_duplicates(new: DataFrame, stored: DataFrame | None, similarity: float) -> DataFrame:
    """(key, duplicate_of) for each article, new or stored, that shares a band with a new one
    and has an earlier copy. The copy may itself be a duplicate, so arrival order has no say."""
    bands = _bands(new)
    if stored is not None:
        bands = bands.unionByName(_bands(stored).join(bands.select("band"), "band", "left_semi"))
    bucket = Window.partitionBy("band").orderBy("date", "time", "id", "key")
    article = F.struct(*FINGERPRINT)
    earlier = [F.first(article).over(bucket)]
    earlier += [F.lag(article, back).over(bucket) for back in range(1, _NEIGHBOURS + 1)]
    pairs = (
        bands.select("key", "content_hash", "signature", F.array(*earlier).alias("earlier"))
        .where(F.col("earlier")[1].isNotNull())
        .withColumn("other", F.explode("earlier"))
    )
    is_copy = F.col("other.content_hash") == F.col("content_hash")
    if similarity < 1:
        is_copy |= _equal_hashes() >= similarity * BANDS * HASHES_PER_BAND
    earliest = F.min(F.struct("other.date", "other.time", "other.id", "other.key"))
    return pairs.where(is_copy).groupBy("key").agg(earliest["key"].alias("duplicate_of"))


def _bands(articles: DataFrame) -> DataFrame:
    # The content hash is one more band, whose first article every exact copy meets.
    band = F.explode(F.concat("signature", F.array("content_hash")))
    return articles.select(*FINGERPRINT, band.alias("band"))


def _equal_hashes() -> Column:
    lanes = " + ".join(
        f"int((shiftright(a ^ b, {16 * lane}) & 65535) = 0)" for lane in range(HASHES_PER_BAND)
    )
    per_band = f"zip_with(signature, other.signature, (a, b) -> {lanes})"
    return F.expr(f"aggregate({per_band}, 0, (total, equal) -> total + equal)")


def mark_boilerplate(sentences: DataFrame, max_repeats: int, partitions: int) -> DataFrame:
    """Flag each copy of a sentence past the first `max_repeats` of its source and month."""
    group = ["month", "source", "text_hash"]
    copy = F.row_number().over(Window.partitionBy(*group).orderBy("date", "article", "position"))
    return (
        sentences.withColumn("text_hash", F.xxhash64("tokens"))
        .repartitionByRange(partitions, *group)  # files of few months, which readers can skip
        .withColumn("boilerplate", copy > max_repeats if max_repeats else F.lit(False))
        .drop("text_hash")
    )
