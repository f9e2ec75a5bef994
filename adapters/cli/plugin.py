"""`bim-bspo plugin`."""

from argparse import Namespace

from ..hosts.install import HOSTS, install
from .console import say
from .status import DONE


def run(options: Namespace) -> int:
    host = HOSTS[options.host]
    for folder, earlier_release in install(options.host, options.to):
        say(f"Installed {folder}" + (f", in place of release {earlier_release}" if earlier_release else ""))
    if options.to:
        say(host.registering)
    for line in host.next_steps.splitlines():
        say(line)
    return DONE
