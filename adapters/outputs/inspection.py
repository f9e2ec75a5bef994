"""What was read from a model, and what was made of it."""

from collections import Counter, defaultdict
from typing import Any

from bim_bspo.model.building import Slab, Wall
from bim_bspo.radio.guesses import all_checks
from bim_bspo.radio.materials import Classifier
from bim_bspo.settings import Settings
from bim_bspo.site.site import Site, SiteRoom
from bim_bspo.version import FORMAT_VERSION

from .result_json import checks_json

Json = dict[str, Any]


def inspection_json(site: Site, settings: Settings) -> Json:
    building, checks = site.building, all_checks(site, settings)
    return {
        "format_version": FORMAT_VERSION,
        "model": building.name,
        "storeys": _storeys(site),
        "rooms": [_room(site, host) for host in site.rooms],
        "skipped_spaces": [each._asdict() for each in site.skipped],
        "wall_types": wall_types(site, settings),
        "sensors": len(building.sensors),
        "stations": [
            {"id": each.id, **dict(zip("xyz", site.in_world(each.position), strict=True)), "pinned": each.is_pinned}
            for each in building.devices
        ],
        "checks": checks_json(checks),
        "warnings": [
            *(check.message for check in checks),
            *site.warnings,
            *Classifier(settings).unused_overrides([*building.walls, *site.slabs]),
        ],
    }


def wall_types(site: Site, settings: Settings) -> list[Json]:
    """A row for each kind, type and loss of wall, door, window and slab."""
    classifier = Classifier(settings)
    groups: dict[tuple[str, str, str, float, str, str], list[Wall | Slab]] = defaultdict(list)
    elements: list[Wall | Slab] = [*site.building.walls, *site.slabs]
    for element in elements:
        material_class, loss_db, basis, certainty, _ = classifier.attenuation(element)
        kind, name = element.construction.kind, element.construction.type_name
        groups[kind, name, material_class, round(loss_db, 1), basis, certainty].append(element)
    return [
        {
            "kind": kind,
            "type": name,
            "thickness_m": round(members[0].thickness_m, 3),
            "count": len({each.id for each in members}),
            "class": material_class,
            "loss_db": loss_db,
            "basis": basis,
            "guessed": basis == "guess",
            "certainty": certainty,
            "alternatives": [
                {"class": each.material_class, "loss_db": round(each.loss_db, 1)}
                for each in classifier.attenuation(members[0]).alternatives
            ],
            "materials": list(dict.fromkeys(layer.material for layer in members[0].construction.layers)),
        }
        for (kind, name, material_class, loss_db, basis, certainty), members in sorted(
            groups.items(), key=lambda item: (item[0][0] != "wall", item[0])
        )
    ]


def _storeys(site: Site) -> list[Json]:
    rooms = Counter(host.room.storey for host in site.rooms)
    floors = {level.storey for level in site.levels}
    rows = []
    for storey in site.building.storeys:
        higher = [
            each
            for each in site.building.storeys
            if each.building_id == storey.building_id and each.elevation_m > storey.elevation_m + 0.01
        ]
        next_floor = next((each for each in higher if each in floors), higher[-1] if higher else None)
        height_m = round(next_floor.elevation_m - storey.elevation_m, 4) if next_floor and storey in floors else None
        rows.append(
            {
                "name": storey.name,
                "elevation_m": round(storey.elevation_m + site.building.origin_m[2], 4),
                "height_m": height_m,
                "rooms": rooms[storey],
                "is_floor": storey in floors,
            }
        )
    return rows


def _room(site: Site, host: SiteRoom) -> Json:
    room = host.room
    ceilings = []
    for kind in dict.fromkeys(patch.kind for patch in host.ceiling):
        patches = [patch for patch in host.ceiling if patch.kind == kind]
        heights_m = [height_m - room.floor_m for patch in patches for height_m in patch.height_range]
        share = sum(patch.footprint.area for patch in patches) / room.footprint.area
        ceilings.append(
            {
                "kind": kind,
                "lowest_m": round(min(heights_m), 3),
                "highest_m": round(max(heights_m), 3),
                "share": round(share, 3),
            }
        )
    return {
        "space": room.space_id,
        "number": room.number,
        "name": room.name,
        "storey": room.storey.name,
        "derived": room.is_derived,
        "area_m2": round(room.footprint.area, 3),
        "floor_m": round(room.floor_m + site.building.origin_m[2], 4),
        "ceilings": ceilings,
        "permitted_m2": round(sum(patch.footprint.area for patch in host.permitted), 3),
        "no_mount_reason": host.no_mount_reason,
    }
