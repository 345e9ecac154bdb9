"""The cards that hold tables and lists. Each is None when the manifest lacks its figures."""

import json
from collections.abc import Sequence
from typing import Any

from lexspark.report.figures import Manifest, find, span, whole
from lexspark.report.markup import Markup, card, element, folded, message, note, table
from lexspark.wording import counted

_WORDS_IN_VIEW, _MOST_WORDS = 24, 200


def mixture(manifest: Manifest, previous: Manifest | None) -> Markup | None:
    components = find(manifest, "model.components")
    if not components:
        return None
    before = {each["name"]: each["weight"] for each in find(previous, "model.components") or []}
    rows = [
        [
            [each["name"], element("small", span(each))],
            whole(each["tokens"]) if each.get("tokens") else "–",
            element("div", element("i", style=f"width:{each['weight']:.1%}"), class_="meter"),
            f"{each['weight']:.3f}",
            *([f"{before[each['name']]:.3f}" if each["name"] in before else "–"] * bool(before)),
        ]
        for each in components
    ]
    header = ["Component", "Words", "", "Weight", *["Before"] * bool(before)]
    return card("Mixture weights", table(header, rows, numeric=(1, 3, 4)), note(_tuning(manifest)))


def _tuning(manifest: Manifest) -> str:
    tuning = find(manifest, "model.tuning")
    if not tuning:
        return "There was no unseen text to tune the weights on."
    kind = "transcripts" if tuning["transcripts"] else "news"
    fixed = [each["name"] for each in manifest["model"]["components"] if not each.get("tuned")]
    text = f"Tuned on {counted(tuning['words'], 'word')} of {kind}, {span(tuning)}."
    return text + (f" Too new to be tuned: {', '.join(fixed)}." if fixed else "")


def vocabulary(manifest: Manifest, previous: Manifest | None) -> Markup | None:
    found = manifest.get("vocabulary") or {}
    if not previous or not (found.get("added") or found.get("dropped")):
        return None
    parts: list[object] = []
    for change in ("added", "dropped"):
        if (number := found.get(change)) is not None:
            parts.append(element("h3", f"{counted(number, 'word')} {change}"))
            parts.append(_words(manifest, found.get(f"{change}_words") or [], number, change))
    if strategy := found.get("strategy"):
        parts.append(note(f"The strategy {strategy} chose them. vocab-reasons.tsv lists them all."))
    return card("Words added and dropped", parts)


def _words(manifest: Manifest, words: Sequence[str], total: int, kind: str) -> list[Markup]:
    def listed(part: Sequence[str]) -> Markup:
        items = (element("li", word) for word in part)
        return element("ul", items, class_=f"words {kind}", lang=find(manifest, "text.lang"))

    shown = len(words) if len(words) < 1.5 * _WORDS_IN_VIEW else _WORDS_IN_VIEW
    parts = [listed(words[:shown])] if words else []
    if rest := words[shown:_MOST_WORDS]:
        unlisted = total - shown - len(rest)
        more = note(f"This page leaves out {counted(unlisted, 'more word')}.") if unlisted else None
        parts.append(folded(f"Show {len(rest)} more", listed(rest), more))
    return parts


def lexicon(manifest: Manifest) -> Markup | None:
    found = manifest.get("lexicon")
    if not found:
        return None
    rows = [(origin, whole(number)) for origin, number in found["origins"].items() if number]
    silent = found["unpronounceable"]
    return card(
        "Pronunciations",
        table(["Origin", "Words"], rows, numeric=[1]),
        note(f"To check in lexicon-review.tsv: {counted(found['for_review'], 'word')}."),
        element("h3", f"{counted(len(silent), 'word')} with no pronunciation") if silent else None,
        _words(manifest, silent, len(silent), "dropped"),
    )


def ingest_summary(found: dict[str, Any]) -> str:
    if not (found["files"] or found["rejected"]):
        return "No new files were read."
    summary = (
        f"The last ingest read {counted(found['files'], 'new file')}: "
        f"{counted(found['articles'], 'article')} added, "
        f"{counted(found['duplicates'], 'duplicate')}, {found['rejected']:,} rejected."
    )
    if corrected := found.get("corrected"):
        summary += f" Corrections replaced {counted(corrected, 'earlier version')}."
    return summary


def rejects(manifest: Manifest) -> Markup | None:
    found = manifest.get("ingested")
    if not found or not (found["rejected"] or found.get("warnings")):
        return None
    kinds = sorted((found.get("rejected_by_kind") or {}).items(), key=lambda item: -item[1])
    examples = [
        [
            element("span", each["path"], element("small", each["place"]), class_="path"),
            each["kind"],
            message(each["reason"]),
        ]
        for each in found.get("reject_examples") or []
    ]
    warnings = [
        [element("span", each["path"], class_="path"), message(each["message"])]
        for each in found.get("warning_examples") or []
    ]
    counts = (element("li", f"{kind}: {number:,}") for kind, number in kinds)
    return card(
        "Rejects",
        element("ul", counts, class_="words dropped") if kinds else None,
        table(["Example", "Kind", "Reason"], examples) if examples else None,
        note("The warehouse's table of rejects lists them.") if found["rejected"] else None,
        element("h3", f"{counted(found['warnings'], 'warning')} of a misread file")
        if warnings
        else None,
        table(["File", "Warning"], warnings) if warnings else None,
        wide=True,
    )


def provenance(manifest: Manifest) -> Markup:
    settings = [
        (name, element("code", _value(value)))
        for name, value in (manifest.get("settings") or {}).items()
    ]
    return element(
        "footer",
        folded("Settings", table(["Key", "Value"], settings)) if settings else None,
        note("Made by lexspark ", manifest.get("lexspark_version"), " from manifest.json."),
    )


def _value(value: Any) -> str:
    return "not set" if value is None else json.dumps(value, ensure_ascii=False, default=str)
