"""`bim-bspo open`."""

import secrets
import shutil
import socket
import threading
import time
import webbrowser
from argparse import Namespace
from collections.abc import Callable

import uvicorn

from bim_bspo.errors import InputError
from bim_bspo.settings import Settings

from ..editor.scratch import ending_tidily, scratch_folder
from ..editor.server import Editor
from ..editor.session import Session
from ..editor.uploads import Uploads
from ..editor.worker import Worker
from .console import say_progress
from .inputs import given_settings
from .status import DONE


def run(options: Namespace) -> int:
    given = given_settings(options)
    for path in (each for each in (options.model, *options.linked) if each and not each.exists()):
        raise InputError(f"{path} does not exist. Check the name and the folder.")
    try:
        listener = socket.create_server(("127.0.0.1", options.port))
    except (OSError, OverflowError):
        raise InputError(f"Port {options.port} cannot be used. Choose another with --port, or leave it out.") from None
    with listener, scratch_folder() as folder:
        worker, token, port = Worker(folder), secrets.token_urlsafe(24), listener.getsockname()[1]
        editor = Editor(Session(worker), Uploads(folder, Settings(**given).max_file_mb), given)
        config = uvicorn.Config(
            editor.app(token, port), log_level="critical", lifespan="off", ws="none", timeout_graceful_shutdown=1
        )

        def tidy() -> None:
            worker.stop()
            shutil.rmtree(folder, ignore_errors=True)

        with ending_tidily(tidy):
            worker.start()
            if options.model:
                _in_the_background(editor.open_at_start, options.model, tuple(options.linked))
            print(address := f"http://127.0.0.1:{port}/{token}/", flush=True)
            say_progress("The editor is at that address, on this machine only. Press Ctrl-C to end it.")
            if not options.no_browser:
                _in_the_background(webbrowser.open, address)
            _in_the_background(uvicorn.Server(config).run, [listener])
            while True:
                time.sleep(0.2)  # in short waits, since Windows delivers some signals only between them
    return DONE


def _in_the_background(work: Callable[..., object], *arguments: object) -> None:
    threading.Thread(target=work, args=arguments, daemon=True).start()
