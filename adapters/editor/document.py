"""All that the user has decided. The engine can rebuild everything else from it."""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, NamedTuple

from bim_bspo.errors import InputError
from bim_bspo.layout import Layout
from bim_bspo.model.building import Device

Json = dict[str, Any]


class Document(NamedTuple):
    model: Path
    linked: tuple[Path, ...]
    settings: Mapping[str, Any]
    """As `Settings.changes` gives them. The layout has the pins, and `linked` the links."""
    layout: Layout = Layout()

    def with_devices(self, devices: Iterable[Device]) -> "Document":
        return self._replace(layout=self.layout._replace(devices=tuple(devices)))

    def own_station(self, name: str) -> Device:
        device = next((each for each in self.layout.devices if each.id == name), None)
        if device is None or not device.is_ours:
            raise InputError(f"{name} is no station of this plan's own. Change the model's devices in the model.")
        return device

    def free_station(self, name: str) -> Device:
        """One that may be moved or deleted."""
        if name in self.settings.get("installed_ids", ()):
            raise InputError(
                f"{name} is installed, and the readings speak of it where it hangs. Add a station, or remove the "
                "readings first."
            )
        return self.own_station(name)


def count_to_ask_for(layout: Layout) -> int:
    """As the setting `stations` counts them: without the model's own routers, which the search picks afresh."""
    return sum(each.is_ours or each.role != "router" for each in layout.devices)


class Edited(NamedTuple):
    document: Document
    view: Json
    notices: tuple[str, ...] = ()
    """What is said once, of this edit, and is no part of the document."""


class Snapshot(NamedTuple):
    """What `open --save` keeps of a document."""

    result: Json
    settings_file: Json
