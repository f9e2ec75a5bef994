"""Exit statuses."""

from collections.abc import Mapping
from typing import Any

DONE = 0
BAD_INPUT = 2
NOT_MET = 3
"""The plan was written, but it does not cover or breaks a rule, or with --strict, the model is in doubt."""
INTERRUPTED = 130


def doubt_codes(result: Mapping[str, Any]) -> list[str]:
    return [check["code"] for check in result["checks"] if check["severity"] == "doubt"]
