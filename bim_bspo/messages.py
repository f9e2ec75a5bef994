"""A message is a cause and a cure. The cure names what to change, and each front end words that in its own way.

    Message("The model makes too many areas.", "Raise {area_size_m}.")

A script reads "Raise area_size_m.", and the editor shows the label of its own field in that place.
"""

from collections.abc import Callable, Iterable, Mapping
from string import Formatter
from typing import Self

Naming = Callable[[str], str]
"""From the name of a setting or of an action to a front end's words for it."""

ACTIONS: Mapping[str, str] = {
    "linked": "--with",
    "fresh": "--fresh",
    "earlier_plan": "--pins",
    "geojson": "--geojson",
}
"""What the manual spells as an option. A cure may name these besides the settings."""


def as_in_the_manual(name: str) -> str:
    return ACTIONS.get(name, name)


class Message(str):
    """As a string it reads as the manual would put it, so it can stand wherever text is expected."""

    cause: str
    """Plain text, which may hold names from the model."""
    cure: str
    """Our own words alone, with each setting or action in braces."""

    def __new__(cls, cause: str, cure: str = "") -> Self:
        message = super().__new__(cls, _sentences(cause, cure, as_in_the_manual))
        message.cause, message.cure = str(cause), cure
        return message

    def __getnewargs__(self) -> tuple[str, str]:  # type: ignore[override]
        return self.cause, self.cure

    @classmethod
    def of(cls, text: str) -> "Message":
        return text if isinstance(text, Message) else cls(text)

    @classmethod
    def joined(cls, texts: Iterable[str]) -> Self:
        """All the causes, and then each cure once."""
        messages = list(map(cls.of, texts))
        cures = dict.fromkeys(each.cure for each in messages if each.cure)
        return cls(" ".join(each.cause for each in messages if each.cause), " ".join(cures))

    def after(self, words: str) -> "Message":
        return Message(words + self.cause, self.cure)


def worded(text: str, naming: Naming) -> str:
    message = Message.of(text)
    return _sentences(message.cause, message.cure, naming)


def _sentences(cause: str, cure: str, naming: Naming) -> str:
    cure = "".join(words + (naming(name) if name else "") for words, name, _, _ in Formatter().parse(cure))
    return " ".join(filter(None, (cause, cure)))
