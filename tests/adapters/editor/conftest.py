import json
import os
import signal
import subprocess
import sys
import time
import urllib.error
import urllib.request

import pytest

# Built once: on Windows, building one reads every certificate of the system, which outlasts a short job.
DIRECT = urllib.request.build_opener(urllib.request.ProxyHandler({}))


class Server:
    """`bim-bspo open` as a user runs it, with its temporary files in a folder that the test can look into."""

    def __init__(self, folder, *arguments):
        self.temporary = folder / "temporary"
        self.temporary.mkdir(exist_ok=True)
        command = [sys.executable, "-m", "bim_bspo.adapters.cli", "open", "--no-browser", *map(str, arguments)]
        environment = os.environ | {"TMPDIR": str(self.temporary)}
        own_group = getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0)  # or Ctrl-Break would end the tests too
        self.process = subprocess.Popen(
            command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True, env=environment, creationflags=own_group
        )
        self.address = self.process.stdout.readline().strip()

    def request(self, address, body=None, method=None, **headers):
        request = urllib.request.Request(address, body, headers, method=method)
        try:
            with DIRECT.open(request, timeout=200) as response:
                return response.status, response.read()
        except urllib.error.HTTPError as error:
            return error.code, error.read()

    def ask(self, action, **values):
        return json.loads(self.request(f"{self.address}api/{action}", json.dumps(values).encode())[1])

    def opened(self):
        while not (state := self.ask("state"))["view"]:
            assert not state["refusal"]
            time.sleep(0.1)
        return state

    def edit(self, action, **values):
        return self.ask(action, version=self.ask("progress")["version"], **values)

    def download(self, kind):
        asked = {"version": self.ask("progress")["version"], "kind": kind}
        return self.request(f"{self.address}api/download", json.dumps(asked).encode())[1]

    def upload(self, name, content):
        return json.loads(self.request(f"{self.address}upload?name={name}", content, "PUT")[1])

    def stop(self):
        if self.process.poll() is None:
            self.process.send_signal(getattr(signal, "CTRL_BREAK_EVENT", signal.SIGINT))
        return self.process.communicate(timeout=20)[1]


@pytest.fixture
def serve(tmp_path):
    servers = []

    def started(*arguments):
        servers.append(Server(tmp_path, *arguments))
        return servers[-1]

    yield started
    try:
        for server in servers:
            if server.process.poll() is None:
                server.stop()
    finally:  # Windows cannot send Ctrl-Break without a console
        for server in servers:
            server.process.kill()
