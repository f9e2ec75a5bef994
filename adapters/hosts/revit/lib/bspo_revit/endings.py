"""How a press ends early."""


class Refusal(Exception):
    """A cause and its cure, for a dialog."""

    def __init__(self, cause, cure):
        # type: (str, str) -> None
        Exception.__init__(self)
        self.cause, self.cure = cause, cure


class Cancelled(Exception):
    """The user said no, and needs no further dialog."""
