"""Running bim-bspo, which `bim-bspo plugin revit` has named in the extension's `install.json`."""

from __future__ import unicode_literals

import io
import os
import re
import shutil
import subprocess
import tempfile
import time

from .endings import Refusal
from .folder import as_text, read_json

MYPY = False
if MYPY:
    from collections.abc import Sequence

MANIFEST = os.path.join(os.path.dirname(as_text(os.path.abspath(__file__))), os.pardir, os.pardir, "install.json")
LONGEST_START_S = 600.0
"""An editor that resumes reads the model first."""

_NO_WINDOW = 0x08000000 if os.name == "nt" else 0
_NOT_INHERITED = ("PYTHONHOME", "PYTHONPATH", "PROJ_LIB", "PROJ_DATA")
"""Other add-ins set these for their own Python."""


class Command(object):
    def __init__(self):
        # type: () -> None
        """It tries the command, so that nobody waits for an export in vain."""
        scratch = as_text(tempfile.mkdtemp())
        try:
            manifest = read_json(MANIFEST)
            self._words = manifest["command"]  # type: list[str]
            self._environment = {key: value for key, value in os.environ.items() if key not in _NOT_INHERITED}
            self._environment.update(manifest["environment"])
            _, said = self._run(["--version"], os.path.join(scratch, "log"))
        except (EnvironmentError, ValueError, KeyError) as error:
            said = "{}".format(error)
        finally:
            shutil.rmtree(scratch, ignore_errors=True)
        if not re.search(r"(?m)^bim-bspo \d", said):
            raise Refusal(
                "The bim-bspo command cannot be run.",
                "It may have been moved or removed. Install it, and run: bim-bspo plugin revit\n\n" + said,
            )

    def start(self, arguments, log):
        # type: (Sequence[str], str) -> str
        """Start the editor, which outlives this press, and return its address."""
        address, said = self._run(arguments, log)
        if not address:
            raise Refusal("The editor did not start.", said or "It said nothing. Press Plan again.")
        return address

    def _run(self, arguments, log):
        # type: (Sequence[str], str) -> tuple[str | None, str]
        """Until it gives an address, or ends. Its output goes to a file, as a pipe would need a reader for good."""
        with open(log, "wb") as output:
            process = subprocess.Popen(
                self._words + list(arguments),
                stdin=subprocess.PIPE,
                stdout=output,
                stderr=subprocess.STDOUT,
                env=self._environment,
                creationflags=_NO_WINDOW,
            )
        if process.stdin:
            process.stdin.close()
        deadline_s = time.time() + LONGEST_START_S
        while time.time() < deadline_s:
            has_ended = process.poll() is not None
            with io.open(log, encoding="utf-8", errors="replace") as file:
                said = file.read()
            line = re.search(r"(?m)^(http://\S+)\n", said)
            if line or has_ended:
                return line.group(1) if line else None, said.strip()[-1000:]
            time.sleep(0.05)
        process.kill()
        return None, "It gave no answer in {:.0f} seconds.".format(LONGEST_START_S)
