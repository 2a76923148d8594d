"""What an import says of itself: what was read, converted, assumed and ignored."""

from collections import defaultdict
from typing import Literal, get_args

from htgs.text import some_names

Section = Literal["Read", "Converted", "Assumed", "Ignored", "To settle"]
_MOST_NAMED = {"Read": 60, "Ignored": 200}  # these can be seen nowhere else


class Report:
    """A sentence that holds for many rows is said once, with their names."""

    def __init__(self) -> None:
        self._names: dict[Section, dict[str, dict[str, None]]] = defaultdict(dict)

    def add(self, section: Section, sentence: str, *names: str) -> None:
        self._names[section].setdefault(sentence, {}).update(dict.fromkeys(names))

    def sections(self) -> dict[Section, list[str]]:
        return {
            section: [
                f"{sentence}: {some_names(list(names), _MOST_NAMED.get(section, 6))}." if names else f"{sentence}."
                for sentence, names in self._names[section].items()
            ]
            for section in get_args(Section)
            if self._names[section]
        }

    def lines(self) -> list[str]:
        return [f"{section}: {line}" for section, lines in self.sections().items() for line in lines]
