"""Given the stations: every area's link and radio setting, and the stations' names and channels."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from ..model.building import SkippedSpace
from ..model.checks import Check, in_order
from ..model.ids import SAME_PLACE_M
from ..placement.identity import Identity, identify, last_number
from ..placement.links import TracedLinks
from ..placement.placement import Placement, Proof
from ..placement.problem import Problem
from ..radio.explanation import Crossing, Path
from ..radio.guesses import material_checks
from ..radio.link_budget import LinkBudget
from ..radio.materials import Classifier
from ..rules.outcome import Outcome
from ..site.site import Mount, Site
from ..site.support import unsupported_stations
from ..site.zones import unused_zones
from ..support.naming import natural_order
from .channels import station_channels
from .meshing import mesh_of, with_routes
from .outcome import checked_rules, outcome_of, routing_of
from .plan import AreaLink, Plan, Station
from .readings import reading_result
from .rests_on import rests_on
from .station_warnings import station_warnings
from .warnings import mesh_warnings, pocket_warnings, radio_warnings, reach_warnings
from .what_if import WhatIf

if TYPE_CHECKING:
    from ..placement.routing import Routing

SECOND_STATION_DB = 30.0
"""How far beyond the budget a second-best station is looked for."""


def assess(problem: Problem, traced: TracedLinks, placement: Placement) -> Plan:
    site, settings, findings, radio = problem.site, problem.settings, placement.findings, traced.propagation
    identities, removed = identify(site, placement.mounts, placement.fixed, placement.pins)
    order = sorted(range(len(identities)), key=lambda index: natural_order(identities[index].id))
    mounts, identities = [placement.mounts[index] for index in order], [identities[index] for index in order]
    names = [identity.id for identity in identities]

    routing = routing_of(problem, traced, mounts, [placement.roles[index] for index in order if placement.roles])
    outcome = outcome_of(problem, traced, mounts, names, [each.is_pinned for each in identities], findings, routing)
    links = tuple(_links(problem, traced, outcome, routing))
    channels, conflicts = station_channels(settings, radio, outcome, identities, links)
    sensors = np.bincount(outcome.station_of_area, problem.brief.sensors, len(mounts)).astype(int).tolist()
    stations = tuple(_station(problem, *each) for each in zip(mounts, identities, channels, sensors, strict=True))
    stations = with_routes(stations, routing.routes) if routing else stations
    serving = {station.id: station.mount for station in stations if station.hops is not None}
    classifier = Classifier(settings)
    deciding, doubts = rests_on(WhatIf(problem, traced, serving, links, classifier))
    checks = _checks(problem, outcome, classifier, doubts)
    rules, floor = checked_rules(problem, outcome), traced.floor_cover(list(serving.values()))
    budget = LinkBudget.of(settings, radio.kind)

    warnings = (
        *(check.message for check in checks),
        *site.warnings,
        *unused_zones(problem.areas, site, settings),
        *radio.warnings,
        *budget.warnings,
        *(rule.message for rule in rules if not rule.met),
        *(warning for rule in problem.rules for warning in rule.warnings(outcome)),
        *station_warnings(stations, links, problem),
        *(pocket_warnings(floor.faults()) if all(link.covered for link in links) else ()),
        *mesh_warnings(settings),
        *radio_warnings(problem, radio.kind),
        *reach_warnings(problem, outcome, findings),
        *findings.warnings,
    )
    return Plan(
        settings=settings,
        method=findings.method,
        stations=stations,
        areas=links,
        skipped_spaces=(*site.skipped, *_without_sensors(site, links)),
        channel_conflicts=tuple((names[first], names[second]) for first, second in conflicts),
        removed_stations=tuple(removed),
        warnings=warnings,
        checks=checks,
        rules=rules,
        last_station_number=last_number(site.building, names),
        covered_floor_share=floor.share,
        pockets=floor.faults(),
        site=site,
        kept_free=problem.kept_free,
        propagation=radio.kind,
        law=radio.model,
        budget=budget,
        turned_down_share=_turned_down_share(problem, traced, outcome, links, routing),
        mesh=mesh_of(routing, names) if routing else None,
        readings=tuple(reading_result(each, problem.brief) for each in traced.survey.compared) if traced.survey else (),
        rests_on=deciding,
        searched_pins=findings.pins,
        out_of_reach=tuple(problem.areas[each].id for each in findings.out_of_reach),
        **_no_higher_than_the_plan(findings.proof, links)._asdict(),
    )


def _checks(problem: Problem, outcome: Outcome, classifier: Classifier, doubts: Sequence[Check]) -> tuple[Check, ...]:
    """Those on the model, and those that only the stations can show."""
    adrift = unsupported_stations(problem.site, list(outcome.hung.items()))
    notes = [
        replace(check, severity="note")
        for check in material_checks(problem.site, problem.settings, classifier)
        if all(check.code != doubt.code for doubt in doubts)
    ]
    return in_order([*problem.site.checks, *in_order([*adrift, *doubts, *notes], problem.settings.ignore_checks)], ())


def _no_higher_than_the_plan(proof: Proof, links: Sequence[AreaLink]) -> Proof:
    """The search adds its costs in another order, and a station may since have been moved to a better point."""
    if proof.lower_bound_w is not None:
        proof = proof._replace(lower_bound_w=min(proof.lower_bound_w, sum(link.required_power_w for link in links)))
    if proof.lower_bound_ua is not None:
        proof = proof._replace(lower_bound_ua=min(proof.lower_bound_ua, sum(link.current_ua for link in links)))
    return proof


def _without_sensors(site: Site, links: Sequence[AreaLink]) -> Iterator[SkippedSpace]:
    served = {link.space for link in links}
    for room in (host.room for host in site.rooms):
        if room.space_id and room.space_id not in served:
            yield SkippedSpace(room.space_id, room.label, "holds no sensor")


def _links(problem: Problem, traced: TracedLinks, outcome: Outcome, routing: "Routing | None") -> Iterator[AreaLink]:
    radio, goal, mounts, names = traced.propagation, traced.areas, outcome.mounts, outcome.names
    loss_db = traced.losses_db(mounts, float(goal.max_loss_db.max()) + SECOND_STATION_DB)
    paths: dict[int, Path] = {}
    for station, mount in enumerate(mounts):
        own = np.flatnonzero(outcome.station_of_area == station)
        paths |= zip(own.tolist(), radio.explain_all(goal.targets, own, mount), strict=True)
    for index, area in enumerate(problem.areas):
        station, own_db = outcome.station_of_area[index], float(outcome.loss_db[index])
        budget = problem.brief.budgets[index]
        mode = budget.modes[budget.mode_index(own_db)]
        others_db = np.where(np.arange(len(mounts)) == station, np.inf, loss_db[index])
        if routing:
            others_db = routing.as_backups(station, others_db, budget.max_loss_db)
        has_second = bool(np.isfinite(others_db.min()))
        yield AreaLink(
            id=area.id,
            name=area.name,
            space=area.space_id,
            station=names[station],
            path_loss_db=own_db,
            required_power_w=float(budget.required_power_w(own_db)),
            covered=own_db <= budget.max_loss_db,
            max_path_loss_db=budget.max_loss_db,
            transmit_dbm=mode.transmit_dbm,
            rate=mode.rate,
            margin_db=mode.reach_db - own_db,
            link_probability=budget.probability(mode.reach_db - own_db),
            connect_probability=float(outcome.connect_probability[index]),
            measured=bool(traced.survey and traced.survey.is_measured[index]),
            second_station=names[int(others_db.argmin())] if has_second else None,
            second_margin_db=float(mode.reach_db - others_db.min()) if has_second else None,
            sensors=int(problem.brief.sensors[index]),
            stations_in_reach=int(outcome.in_reach[index]),
            current_ua=mode.current_ua,
            battery_years=budget.battery_years(mode.current_ua),
            path=_as_read(paths[index], own_db),
            area=area,
        )


def _as_read(path: Path, loss_db: float) -> Path:
    """With what readings from site have changed, so that its parts still add up."""
    if abs(change_db := loss_db - path.loss_db) < 0.001:
        return path
    return path._replace(crossings=(*path.crossings, Crossing("reading", "Readings on site", "reading", change_db)))


def _turned_down_share(
    problem: Problem, traced: TracedLinks, outcome: Outcome, links: Sequence[AreaLink], routing: "Routing | None"
) -> float:
    less_db = problem.brief.budgets.reach_db - [link.path_loss_db + link.margin_db for link in links]
    if routing:
        return float(problem.brief.share_of_sensors @ routing.connect_probability(outcome.station_of_area, less_db))
    return float(problem.brief.share_of_sensors @ traced.connect_probability(outcome.mounts, less_db))


def _station(problem: Problem, mount: Mount, identity: Identity, channel: int, sensors: int) -> Station:
    x, y, z = mount.position
    world_x, world_y, world_z = problem.site.in_world(mount.position)
    level = problem.site.levels[mount.level]
    room = mount.host.room if mount.host else None
    storey = room.storey if room else level.storey
    is_ours = identity.earlier is None or identity.earlier.is_ours
    within_m = SAME_PLACE_M if is_ours else 0.05  # a device of the model's own is placed by its middle
    patch = mount.host.ceiling_at(x, y) if mount.host else None
    return Station(
        id=identity.id,
        global_id=identity.global_id,
        x=world_x,
        y=world_y,
        z=world_z,
        storey=storey.name,
        space=room.space_id if room else None,
        room=room.label if room else None,
        mounting_height_m=z - (float(room.floor_at(np.array([[x, y]]))[0]) if room else level.elevation_m),
        ceiling=patch.kind if patch and abs(patch.height_at((x, y)) - z) < within_m else None,
        channel=channel,
        pinned=identity.is_pinned,
        # A later plan will not know the readings, and must not undo what was added for them.
        stays_pinned=bool(problem.settings.readings or (identity.earlier and identity.earlier.is_pinned)),
        change=identity.change,
        followed_ceiling=identity.change == "moved"
        and bool(identity.is_pinned and identity.earlier and identity.earlier.seat),
        sensors=sensors,
        cable=problem.brief.cables.cable(mount) if problem.brief.cables else None,
        mount=mount,
        container=storey,
        is_ours=is_ours,
    )
