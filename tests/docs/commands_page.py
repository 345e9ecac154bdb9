"""Writes docs/commands.md from the declared settings.

python -m tests.docs.commands_page > docs/commands.md
"""

from lexspark.cli.commands import NO_JVM, ON_SPARK, load
from lexspark.cli.flags import OutputSettings, describe, metavar, options_for, synopsis
from lexspark.config.base import options_of
from lexspark.config.spark import WarehouseSettings

INTRO = """\
# Commands

What `lexspark COMMAND --help` prints, for every command. Each flag is also a [config](config.md)
key. Paths may be on any [store](storage.md). This page is written by
`python -m tests.docs.commands_page`.

## Shared flags

Every command takes `--config F` and the first four, except that `preview` and `normalize` have no
`--json`. Commands on Spark take the others too, and each has a launcher in `jobs/`.
"""
PAGES = {
    "daily": "run",
    "warehouse": "ingest retract retokenize",
    "taggers": "tag train-tagger",
    "statistics": "count stats",
    "strings": "strings",
    "vocabulary": "vocab backtest",
    "models": "estimate check score mix rescale prune",
    "stories": "stories",
    "operations": "compact status rollback package",
    "inputs": "preview",
    "text": "normalize",
    "new-words": "add-words embed names",
    "lexicon": "lexicon",
    "export": "export",
    "speech": "wer",
}


def table(options):
    if options:
        yield "| Flag | Meaning |\n|---|---|"
        for each in options:
            value = metavar(each) + "..." * each.many
            name = value if each.positional else f"{each.flag} {value}".strip()
            cells = (f"`{name}`", describe(each).replace("<unk>", "`<unk>`"))
            yield "| " + " | ".join(cell.replace("|", "\\|") for cell in cells) + " |"
        yield ""


def section(command, shared):
    page = next(page for page, commands in PAGES.items() if command in commands.split())
    options = options_for(command)
    yield f"### {command}\n\n```\nlexspark {command} {synopsis(options)}\n```\n"
    yield f"{' '.join(load(command).__doc__.split())} See [{page}.md]({page}.md).\n"
    yield from table([each for each in options.values() if each not in shared])
    if command in ON_SPARK and (absent := [e.flag for e in shared if e.name not in options]):
        yield f"It has no {', '.join(f'`{flag}`' for flag in absent)}.\n"
    if command in NO_JVM and "spark" in options:
        yield "It also takes `--spark`.\n"


def lines():
    shared = [*options_of(OutputSettings).values(), *options_of(WarehouseSettings).values()]
    yield INTRO
    yield from table(shared)
    for title, commands in (("On Spark", ON_SPARK), ("With no JVM", NO_JVM)):
        yield f"## {title}\n"
        for command in commands:
            yield from section(command, shared)


def page():
    return "\n".join(lines())


if __name__ == "__main__":
    print(page(), end="")
