"""Each story's vocabulary and lexicon: the release's, with some words swapped."""

from collections import defaultdict
from collections.abc import Mapping

import pyarrow as pa

from lexspark.adapt.stories.adaptation import Swap, swap_words
from lexspark.config.lexicon import LexiconSettings
from lexspark.config.stories import StoriesCommand
from lexspark.config.vocab import StrategySettings
from lexspark.lm.vocabulary import Vocabulary
from lexspark.pipeline.stories.evidence import Story
from lexspark.pipeline.text_rules import stored_rules
from lexspark.storage.textfiles import read_text, text_lines
from lexspark.storage.tsv import format_rows
from lexspark.warehouse.releases import Release
from lexspark.warehouse.warehouse import Warehouse
from lexspark.words.lexicon import Lexicon, Pronouncer
from lexspark.words.strings.joiner import FILE_NAME as STRINGS_FILE
from lexspark.words.strings.joiner import JOINT, Joiner
from lexspark.words.vocab.lists import read_lists


class StoryWords:
    def __init__(self, warehouse: Warehouse, release: Release, settings: StoriesCommand) -> None:
        rules, made_with = stored_rules(warehouse), release.manifest["settings"]
        dictionary, exceptions, exclude = (
            getattr(settings, name) or made_with[name]
            for name in ("dictionary", "exceptions", "exclude")
        )
        self._barred = set(read_lists(StrategySettings(exclude=exclude), rules).exclude)
        self._takes_all = settings.recipe == "paper"
        present = release.manifest["files"]
        self.joiner = Joiner.read(release.folder) if STRINGS_FILE in present else Joiner()
        known, lines = set(release.words()), text_lines(release.path("vocab-reasons.tsv"))
        rows = [row for line in list(lines)[1:] if (row := line.split("\t"))[0] in known]
        self._ranked = pa.array([row[0] for row in rows], pa.string())
        self._kept = [row[0] for row in rows if row[1] == "included"]
        self._kept += (word for unit in self.joiner.units for word in unit.split(JOINT))
        self._barred |= known.difference(row[0] for row in rows)  # known, but with no rank

        self._pronouncer, self._new = None, Lexicon({}, {}, [])
        self._entries: defaultdict[str, str] = defaultdict(str)
        if "lexicon.txt" in present:
            self._note(read_text(release.path("lexicon.txt")))
            lexicon = LexiconSettings(lang=rules.lang, dictionary=dictionary, exceptions=exceptions)
            self._pronouncer = Pronouncer(lexicon, cache=warehouse.path("pronunciations"))

    def _note(self, lexicon: str) -> None:
        for line in lexicon.splitlines(keepends=True):
            self._entries[line.partition(" ")[0]] += line

    def swaps(self, stories: Mapping[int, Story]) -> dict[int, Swap]:
        """A word that cannot be pronounced takes no other word's place."""
        swaps = {}
        for number, story in stories.items():
            kept = [*self._kept, *(word for unit in story.units for word in unit.words)]
            wanted = story.evidence.every_word() if self._takes_all else (story.words, story.shares)
            swaps[number] = swap_words(self._ranked, *wanted, self._barred, kept)
        if self._pronouncer:
            self._new = self._pronouncer.pronounce(w for s in swaps.values() for w in s.added)
            self._note(self._new.text())
            for number, swap in swaps.items():
                added = [word for word in swap.added if word in self._new.entries]
                swaps[number] = Swap(added, swap.dropped[: len(added)])
        return swaps

    def files(self, vocabulary: Vocabulary, swap: Swap) -> dict[str, str]:
        words = vocabulary.plain_words()
        origins = map(self._new.origins.get, swap.added)
        swapped = zip(swap.added, origins, swap.dropped, strict=True)
        contents = {
            "vocab.txt": "\n".join([*words, ""]),
            "swapped.tsv": format_rows(("added", "pronounced", "dropped"), swapped),
        }
        if self._pronouncer:
            contents["lexicon.txt"] = "".join(filter(None, map(self._entries.get, words)))
        return contents | ({STRINGS_FILE: self.joiner.text()} if self.joiner.units else {})
