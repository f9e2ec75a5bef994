"""A model with a plan put in, a model with its plan taken out, and the stations on their own."""

import os
from dataclasses import replace
from pathlib import Path

import numpy as np

from bim_bspo.results.plan import Plan

from ...files.writing import check_targets, write_all
from ..entity import Entity, children, optional
from ..model import Model, Source, open_model
from ..reading.origin import is_indoor_map
from ..step.scanner import scan
from ..step.splice import extract, splice
from .block import Block
from .entities import PlanEntities, returning_global_ids
from .removal import Removal, plan_removal

_ZIP_SUFFIXES = (".ifczip", ".zip")
_FRAME = ("IfcProject", "IfcSite", "IfcBuilding", "IfcBuildingStorey")
_FRAME_DETAILS = ("IfcGeometricRepresentationSubContext", "IfcCoordinateOperation")


def write_ifc(plan: Plan, source: Source, target: str | os.PathLike[str]) -> None:
    """Write the source's own bytes with the plan inserted, in place of any earlier plan. It is atomic."""
    model, path = open_model(source, plan.settings), Path(target)
    check_targets([path], [])
    write_all({path: packed(model, annotated_text(plan, model), path)})


def annotated_text(plan: Plan, model: Model) -> bytes:
    removal = plan_removal(model, returning_global_ids(plan, model))
    return splice(model.step, _lines(plan, model, removal, with_rooms=True), removal.deleted, removal.unlinked)


def text_without_plan(model: Model) -> bytes | None:
    """None if the model holds no plan."""
    removal = plan_removal(model)
    return splice(model.step, (), removal.deleted, removal.unlinked) if removal.deleted else None


def devices_only_bytes(plan: Plan, model: Model, target: Path) -> bytes:
    """The source's project, sites, buildings and storeys, without their shapes, and the stations in them."""
    frame = _frame_of(model)
    # The new file has none of the other entities, so none of them can be referred to or clash.
    others = {each.id() for each in model.all_of("IfcApplication")} - frame.keys()
    earlier = Removal(deleted=(plan_removal(model).deleted | others) - frame.keys())
    lines = _lines(plan, model, earlier, with_rooms=False)
    text = splice(scan(extract(model.step, frame)), lines)
    return replace(model.container, archive=None).pack(text, target.suffix.lower() in _ZIP_SUFFIXES)


def packed(model: Model, text: bytes, target: Path) -> bytes:
    """In the source's encoding and container, unless the target's name asks for the other container."""
    suffix = target.suffix.lower()
    was_zipped = model.container.archive is not None
    # A zipped map's name says nothing of the model that was made from it.
    keeps_form = suffix == Path(model.name).suffix.lower() and not is_indoor_map(model)
    zipped = was_zipped if keeps_form else suffix in _ZIP_SUFFIXES
    return model.container.pack(text, zipped)


def _lines(plan: Plan, model: Model, removal: Removal, with_rooms: bool) -> list[str]:
    # New numbers follow the text's highest, not the parser's: the parser drops classes it does not know.
    staying = model.step.ids[~np.isin(model.step.ids, list(removal.deleted))]
    reserved = model.dangling_ids | set(removal.reused.values())
    block = Block(model.file.schema_identifier, int(staying.max()) + 1, reserved)
    PlanEntities(model, block, removal.deleted, removal.reused).add(plan, with_rooms)
    return block.lines


def _frame_of(model: Model) -> dict[int, set[int]]:
    """The entities to keep, each with the references that it loses."""
    frame = {entity.id(): entity for entity in model.all_of(*_FRAME)}
    for facility in model.all_of("IfcFacility"):  # IFC 4.3 has more kinds of building
        frame[facility.id()] = facility
    relations = [
        each for each in model.all_of("IfcRelAggregates") if each.RelatingObject and each.RelatingObject.id() in frame
    ]
    relations += [each for each in model.all_of("IfcRelDefinesByProperties") if _is_georeferencing(each)]
    pending = [*frame.values(), *model.all_of(*_FRAME_DETAILS)]
    pending += [each for each in relations if any(part.id() in frame for part in each.RelatedObjects or ())]
    kept: dict[int, set[int]] = {}
    while pending:
        entity = pending.pop()
        if entity.id() in kept:
            continue
        kept[entity.id()] = set()
        for child in children(model.file, entity):
            if child.is_a("IfcProductRepresentation") or (
                child.is_a("IfcObjectDefinition") and child.id() not in frame
            ):
                kept[entity.id()].add(child.id())
            else:
                pending.append(child)
    return kept


def _is_georeferencing(relation: Entity) -> bool:
    name = optional(relation.RelatingPropertyDefinition, "Name") or ""
    return name.lower() in ("epset_mapconversion", "epset_projectedcrs")
