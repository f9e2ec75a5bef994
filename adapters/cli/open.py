"""`bim-bspo open`."""

import secrets
import shutil
import socket
import sys
import threading
import time
import webbrowser
from argparse import Namespace
from collections.abc import Callable
from contextlib import nullcontext

import uvicorn

from bim_bspo.errors import InputError
from bim_bspo.settings import Settings

from ..editor.saving import save_folder
from ..editor.scratch import ending_tidily, scratch_folder
from ..editor.server import Editor
from ..editor.session import Session
from ..editor.uploads import Uploads
from ..editor.worker import Worker
from .console import say_progress
from .inputs import given_settings
from .status import DONE

ABANDONED_AFTER_S = 1800


def run(options: Namespace) -> int:
    given = given_settings(options)
    for path in (each for each in (options.model, *options.linked) if each and not each.exists()):
        raise InputError(f"{path} does not exist. Check the name and the folder.")
    try:
        listener = socket.create_server(("127.0.0.1", options.port))
    except (OSError, OverflowError):
        raise InputError(f"Port {options.port} cannot be used. Choose another with --port, or leave it out.") from None
    linked = tuple(options.linked)
    saving = save_folder(options.save, given, linked) if options.save else nullcontext()
    with listener, saving as kept, scratch_folder() as folder:
        worker, token, port = Worker(folder), secrets.token_urlsafe(24), listener.getsockname()[1]
        session = Session(worker, kept)
        editor = Editor(session, Uploads(folder, Settings(**given).max_file_mb), given)
        config = uvicorn.Config(
            editor.app(token, port), log_level="critical", lifespan="off", ws="none", timeout_graceful_shutdown=1
        )

        def tidy() -> None:
            worker.stop()
            shutil.rmtree(folder, ignore_errors=True)

        with ending_tidily(tidy):
            worker.start()
            if kept and kept.read():  # at once, so that a folder which cannot be resumed ends the command
                say_progress(f"Resuming the plan in {options.save}")
                session.open(0, options.model, linked, given)
            elif options.model:
                _in_the_background(editor.open_at_start, options.model, linked)
            print(address := f"http://127.0.0.1:{port}/{token}/", flush=True)
            say_progress("The editor is at that address, on this machine only. Press Ctrl-C to end it.")
            if not options.no_browser:
                _in_the_background(webbrowser.open, address)
            _in_the_background(uvicorn.Server(config).run, [listener])
            while not (kept and (kept.is_asked_to_end or _is_abandoned(editor))):
                time.sleep(0.2)  # in short waits, since Windows delivers some signals only between them
            session.close()
    return DONE


def _is_abandoned(editor: Editor) -> bool:
    """Without a terminal, nobody could end it. An open page calls every minute."""
    has_terminal = sys.stderr is not None and sys.stderr.isatty()
    return not has_terminal and time.monotonic() - editor.last_asked_s > ABANDONED_AFTER_S


def _in_the_background(work: Callable[..., object], *arguments: object) -> None:
    threading.Thread(target=work, args=arguments, daemon=True).start()
