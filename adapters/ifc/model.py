"""An IFC file opened twice over: as text, which is what we write, and parsed, which is what we read."""

import os
import re
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, partial
from pathlib import Path
from typing import Any, TypeAlias

import ifcopenshell
import ifcopenshell.util.unit
import numpy as np

from bim_bspo.errors import InputError
from bim_bspo.settings import Settings
from bim_bspo.support.cores import side_by_side
from bim_bspo.support.naming import counted, listed

from ..files.reading import naming, read_bytes
from .catalogue import Catalogue
from .catalogue.demolition import demolished_ids
from .entity import Entity, all_of
from .step.container import Container
from .step.normalise import normalise
from .step.references import References
from .step.scanner import StepText, line_number, scan

_DANGLING = re.compile(r"Instance reference #(\d+) used by instance #(\d+)")
_UNKNOWN = re.compile(r"Entity with name '([\w-]+)' not found")


@dataclass(frozen=True, repr=False)
class Model:
    name: str
    container: Container
    step: StepText
    references: References
    file: Any
    dangling_ids: frozenset[int]
    """Referred to but not defined. A new entity must not take such a number."""
    warnings: tuple[str, ...]

    @cached_property
    def metres_per_unit(self) -> float:
        return float(ifcopenshell.util.unit.calculate_unit_scale(self.file))

    @property
    def radians_per_unit(self) -> float:
        return float(ifcopenshell.util.unit.calculate_unit_scale(self.file, "PLANEANGLEUNIT"))

    @cached_property
    def catalogue(self) -> Catalogue:
        return Catalogue(self.file, self.metres_per_unit)

    @property
    def project(self) -> Entity:
        return self.all_of("IfcProject")[0]

    def all_of(self, *classes: str) -> list[Entity]:
        return all_of(self.file, *classes)

    @cached_property
    def demolished(self) -> frozenset[int]:
        return demolished_ids(self.step, self.file, self.catalogue)

    def standing(self, *classes: str) -> list[Entity]:
        """All but those that are marked as demolished."""
        found = self.all_of(*classes)
        return [each for each in found if each.id() not in self.demolished] if self.demolished else found


Source: TypeAlias = "str | os.PathLike[str] | ifcopenshell.file | Model"


def open_model(source: Source, settings: Settings, meanwhile: Callable[[], None] = lambda: None) -> Model:
    if isinstance(source, Model):
        return source
    if isinstance(source, ifcopenshell.file):
        return parse_model(source.to_string().encode(), "the open model", settings)
    path = Path(source)
    return parse_model(read_bytes(path, settings.max_file_mb, "max_file_mb"), str(path), settings, meanwhile)


def parse_model(data: bytes, name: str, settings: Settings, meanwhile: Callable[[], None] = lambda: None) -> Model:
    """`meanwhile` runs beside the parser, which is the one step of reading that leaves Python free for long."""

    def indexed() -> References:
        meanwhile()
        return References(step)

    with naming(name):
        container = Container.unpack(data, settings.max_unzipped_mb)
        step = scan(container.text)
        text, warnings = normalise(step, None if container.wide_encoding else settings.encoding)
        parsed, references = side_by_side(partial(_parse, text), indexed)
        file, messages = parsed
        unknown = sorted({found[1] for message in messages if (found := _UNKNOWN.match(message))})
        _require_every_entity(step, file, unknown)
        if not file.by_type("IfcProject"):
            raise InputError("it has no IfcProject, so its units are unknown. Export the whole model.")
    if unknown:
        warnings.append(
            f"{Path(name).name} holds classes that {file.schema} lacks ({listed(unknown)}). "
            "They are kept, but not read."
        )
    dangling, referrers = _dangling_references(step, messages)
    if referrers:
        warnings.append(
            f"{Path(name).name} refers to {counted(len(dangling), 'missing record')} (from {listed(referrers)}), "
            "so those elements may be read incompletely. Export the model again."
        )
    return Model(name, container, step, references, file, dangling, tuple(warnings))


def _dangling_references(step: StepText, messages: list[str]) -> tuple[frozenset[int], list[str]]:
    """The numbers that the text does not define, and the entities that refer to them."""
    references = [(int(found[1]), found[2]) for message in messages if (found := _DANGLING.match(message))]
    if not references:
        return frozenset(), []
    dangling = frozenset(np.setdiff1d([target for target, _ in references], step.ids).tolist())
    return dangling, sorted({f"#{user}" for target, user in references if target in dangling})


def _parse(text: bytes) -> tuple[Any, list[str]]:
    log: Any = ifcopenshell.ifcopenshell_wrapper.logger()
    log.output_format(log.FMT_INMEMORY)
    try:
        # Only a file on disk can be parsed with a log of its own.
        with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
            path = Path(folder, "model.ifc")
            path.write_bytes(text)
            file = ifcopenshell.open(path, logger=log)
    except OSError as error:
        raise InputError(
            f"no working copy can be made in the temporary folder: {error.strerror}. Free some space."
        ) from None
    except (ifcopenshell.Error, RuntimeError) as error:
        detail = next((entry.message for entry in reversed(list(log))), str(error))
        raise InputError(f"it is not valid IFC ({detail[:160]}). Export the model again.") from None
    vars(file)["log_in_use"] = log  # the file goes on writing to it, but does not keep it alive
    return file, [entry.message for entry in log]


def _require_every_entity(step: StepText, file: Any, unknown: list[str]) -> None:
    parsed = file.entity_names()
    if len(parsed) == len(step.ids):
        return
    for start in step.starts[~np.isin(step.ids, parsed)]:
        if step.type_at(start) not in ("", *unknown):
            raise InputError(
                f"the parser lost the entity on line {line_number(step.text, start)}, "
                "so part of the building would be missing. Export the model again."
            )
