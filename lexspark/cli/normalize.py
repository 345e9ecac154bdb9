"""Turn raw text into spoken words, a sentence a line, exactly as ingest does."""

from lexspark.config.text import NormalizeSettings

SETTINGS = NormalizeSettings
STREAMS = True


def main(settings: NormalizeSettings) -> None:
    from lexspark import files
    from lexspark.archives.cleaning import clean_text
    from lexspark.text import TextRules, normalizer

    sentences = normalizer(TextRules.from_settings(settings)).sentences
    # Markup and hard wrapping are told from the whole text, so it is cleaned in one piece.
    text = clean_text(files.read_text(settings.file))
    with files.open_write(files.STANDARD_STREAM) as out:
        for paragraph in text.split("\n"):
            out.write("".join(f"{each.tokens}\n" for each in sentences(paragraph)).encode())
