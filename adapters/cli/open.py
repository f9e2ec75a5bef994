"""`bim-bspo open`."""

import secrets
import signal
import socket
import tempfile
import threading
import webbrowser
from argparse import Namespace
from contextlib import suppress
from pathlib import Path

import uvicorn

from bim_bspo.errors import InputError
from bim_bspo.settings import Settings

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
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # so that it too ends with the folder removed
    with listener, tempfile.TemporaryDirectory(prefix="bim-bspo-", ignore_cleanup_errors=True) as folder:
        worker, token, port = Worker(Path(folder)), secrets.token_urlsafe(24), listener.getsockname()[1]
        editor = Editor(Session(worker), Uploads(Path(folder), Settings(**given).max_file_mb), given, options.fresh)
        config = uvicorn.Config(
            editor.app(token, port), log_level="critical", lifespan="off", ws="none", timeout_graceful_shutdown=1
        )
        try:
            with suppress(KeyboardInterrupt):
                worker.start()
                if options.model:
                    threading.Thread(
                        target=editor.open_at_start, args=(options.model, tuple(options.linked)), daemon=True
                    ).start()
                print(address := f"http://127.0.0.1:{port}/{token}/", flush=True)
                say_progress("The editor is at that address, on this machine only. Press Ctrl-C to end it.")
                if not options.no_browser:
                    threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()
                threading.Thread(target=uvicorn.Server(config).run, args=([listener],), daemon=True).start()
                while not threading.Event().wait(
                    0.2
                ):  # in short waits, since Windows delivers Ctrl-C only between them
                    pass
        finally:
            worker.stop()
    return DONE
