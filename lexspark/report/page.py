"""The page as a whole: the verdict and headline figures, then the cards."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from lexspark.report import charts, feeds, figures, sections
from lexspark.report.figures import Figure, Manifest, find, percent, span
from lexspark.report.markup import Markup, element, message, note
from lexspark.wording import counted

_HEADLINE = (
    figures.OOV,
    figures.USED_PERPLEXITY,
    figures.PERPLEXITY,
    figures.GENERAL_PERPLEXITY,
    figures.VOCABULARY,
    figures.NGRAMS,
    figures.ARTICLES,
    figures.NEW_TEXT_OOV,
)


def render(manifest: Manifest, history: Sequence[Manifest]) -> str:
    """`history` holds the manifests of the earlier passed releases, oldest first."""
    previous = history[-1] if history else None
    cards = [
        charts.trend(manifest, history),
        sections.vocabulary(manifest, previous),
        sections.mixture(manifest, previous),
        sections.lexicon(manifest),
        charts.coverage(manifest),
        charts.locality(manifest),
        charts.classes(manifest),
        sections.rejects(manifest),
        feeds.sources(manifest),
        feeds.repeated(manifest),
    ]
    head = element(
        "head",
        element("meta", charset="utf-8"),
        element("meta", name="viewport", content="width=device-width, initial-scale=1"),
        element(
            "meta",
            http_equiv="Content-Security-Policy",
            content="default-src 'none'; style-src 'unsafe-inline'",
        ),
        element("title", f"lexspark release {manifest['date']}"),
        element("style", Markup(Path(__file__).with_name("style.css").read_text("utf-8"))),
    )
    body = element(
        "body",
        _header(manifest),
        _alerts(manifest),
        element("div", (_tile(each, manifest, previous) for each in _HEADLINE), class_="tiles"),
        note(" ".join(_remarks(manifest, previous))),
        element("main", cards),
        sections.provenance(manifest),
    )
    return f"<!doctype html>\n{element('html', head, body, lang='en')}\n"


def _header(manifest: Manifest) -> Markup:
    held = find(manifest, "gate.passed") is False
    badge = element("span", "Held back" if held else "Passed", class_="bad" if held else "good")
    facts = []
    if lang := find(manifest, "text.lang"):
        facts.append(f"Language: {lang}")
    if sizes := find(manifest, "model.ngrams"):
        facts.append(f"{len(sizes)}-gram model")
    if corpus := manifest.get("corpus"):
        facts.append(f"{counted(corpus['words'], 'word')} of text, {span(corpus)}")
    title = element("h1", f"Release {manifest['date']} ", badge)
    return element("header", title, note(" · ".join(facts)))


def _alerts(manifest: Manifest) -> Iterator[Markup]:
    for path, kind, title in (
        ("gate.reasons", "bad", "The gate held this release back, and LATEST is unchanged"),
        ("gate.overridden", "warning", "The gate objected, but it was switched off"),
        ("left_out", "warning", "Left out"),
    ):
        if items := find(manifest, path):
            listed = element("ul", (element("li", message(item)) for item in items))
            yield element("aside", element("h2", title), listed, class_=kind)


def _tile(figure: Figure, manifest: Manifest, previous: Manifest | None) -> Markup | None:
    value, before = figure.of(manifest), figure.before(manifest, previous)
    if value is None:
        return None
    parts = [element("span", figure.label), element("strong", figure.format(value))]
    if before is not None and figure.format(before) == figure.format(value):
        parts.append(element("small", "unchanged"))
    elif before is not None:
        verdict = ("good" if value < before else "bad") if figure.rival else None
        change = element("b", _change(figure, value, before), class_=verdict)
        parts.append(element("small", change, f" from {figure.format(before)}"))
    return element("div", parts)


def _change(figure: Figure, value: float, before: float) -> str:
    sign, size = "+" if value > before else "−", abs(value - before)
    if figure.format is percent:
        return f"{sign}{100 * size:.2f} points"
    return sign + (f"{size / before:.1%}" if figure.rival and before else figure.format(size))


def _remarks(manifest: Manifest, previous: Manifest | None) -> Iterator[str]:
    if previous:
        yield f"Changes are against the release of {previous['date']}."
    else:
        yield "This is the first release."
    if ingested := manifest.get("ingested"):
        yield sections.ingest_summary(ingested)
    if find(manifest, "gate.recent.previous_perplexity") or find(
        manifest, "gate.general.previous_perplexity"
    ):
        yield "Both models are scored on the same held-out text."
    texts = {"recent": figures.PERPLEXITY, "general": figures.GENERAL_PERPLEXITY}
    if scarce := [name for name, figure in texts.items() if figure.of(manifest) is None]:
        yield f"Too little {' or '.join(scarce)} text is held out to measure perplexity."
