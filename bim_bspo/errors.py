"""The one exception that callers need to handle."""

from .messages import Message


class InputError(ValueError):
    """Input that cannot be used. The message names the cause and the cure."""

    def __init__(self, *cause: object, cure: str = "") -> None:
        """`cure` is as a `Message` has it."""
        super().__init__(*((Message(str(cause[0]), cure),) if cure else cause))

    @property
    def message(self) -> Message:
        first = self.args[0] if self.args else ""
        return first if isinstance(first, Message) else Message(str(self))
