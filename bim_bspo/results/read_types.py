"""A model's walls, doors, windows and slabs, grouped by type and by how they are read."""

from collections import Counter, defaultdict
from typing import NamedTuple

from ..model.building import Slab, Wall
from ..model.type_names import plain_type_name, type_names
from ..radio.materials import Attenuation, Classifier
from ..settings import Settings
from ..site.site import Site
from ..support.naming import matches


class ReadType(NamedTuple):
    """The elements of one type that are read alike."""

    kind: str
    name: str
    material_class: str
    basis: str
    certainty: str


class ReadElement(NamedTuple):
    element: Wall | Slab
    rated: Attenuation
    type: ReadType


class ReadTypes:
    def __init__(self, site: Site, settings: Settings, classifier: Classifier) -> None:
        self._settings = settings
        self._panels: dict[str, list[ReadElement]] = defaultdict(list)
        self._ids: dict[ReadType, dict[str, None]] = defaultdict(dict)
        self._full_names: dict[ReadType, set[str]] = defaultdict(set)
        self._votes: dict[ReadType, Counter[str]] = defaultdict(Counter)
        elements: list[Wall | Slab] = [*site.building.walls, *site.slabs]
        for element in elements:
            rated, construction = classifier.attenuation(element), element.construction
            name = plain_type_name(construction.type_name)
            read_as = ReadType(construction.kind, name, rated.material_class, rated.basis, rated.certainty)
            self._panels[element.id].append(ReadElement(element, rated, read_as))
            self._ids[read_as][element.id] = None
            self._full_names[read_as].add(construction.type_name)
            self._votes[read_as].update([rated.material_class, *dict(rated.alternatives)])

    def panels(self, element_id: str) -> list[ReadElement]:
        """An element may have several, and a curtain wall's are not all alike."""
        return self._panels.get(element_id, [])

    def ids(self, read_as: ReadType) -> tuple[str, ...]:
        return tuple(self._ids[read_as])

    def alternatives(self, read_as: ReadType) -> list[str]:
        """Those that are plausible for most of its elements. One outer door does not make its type steel."""
        votes, own = self._votes[read_as], read_as.material_class
        return [name for name, count in votes.items() if name != own and 2 * count >= votes[own]]

    def is_set_by_name(self, read_as: ReadType) -> bool:
        """Whether its name under `wall_types` would set all of its elements, and no others."""
        if not read_as.name or any(each in self._settings.elements for each in self._ids[read_as]):
            return False
        others = {name for each, names in self._full_names.items() if each != read_as for name in names}
        return not matches([read_as.name], *(name for each in others for name in type_names(each)))
