"""Given the stations: every area's link and radio setting, and the stations' names and channels."""

import itertools
from collections.abc import Iterator, Sequence

import numpy as np

from ..model.building import SkippedSpace
from ..model.ids import SAME_PLACE_M
from ..placement.floor_grid import Pocket
from ..placement.identity import Identity, identify, last_number
from ..placement.planner import Placement
from ..placement.problem import Problem
from ..radio.channels import assign_channels
from ..radio.guesses import all_checks
from ..site.site import Mount
from ..support.arrays import Ints
from ..support.naming import listed, natural_order
from .plan import AreaLink, Plan, Station
from .rules import check_rules
from .station_warnings import station_warnings

SECOND_STATION_DB = 30.0
"""How far beyond the budget a second-best station is looked for."""


def assess(problem: Problem, placement: Placement) -> Plan:
    site, mounts, pins, proof = problem.site, placement.mounts, placement.pins, placement.proof
    identities, removed = identify(site, mounts, pins)
    checks = all_checks(site, problem.settings)
    warnings = [*(check.message for check in checks), *site.warnings, *problem.propagation.warnings]
    order = sorted(range(len(mounts)), key=lambda index: natural_order(identities[index].id))
    mounts, identities = [mounts[index] for index in order], [identities[index] for index in order]
    names = [identity.id for identity in identities]
    station_of_area = problem.station_of_targets(mounts)
    links = tuple(_links(problem, mounts, names, station_of_area))
    channels, conflicts = _channels(problem, mounts, identities, links, station_of_area)
    sensors = np.bincount(station_of_area, problem.sensors, len(mounts)).astype(int).tolist()
    stations = tuple(_station(problem, *each) for each in zip(mounts, identities, channels, sensors, strict=True))
    rules = check_rules(problem, placement, mounts, names)
    warnings += [rule.message for rule in rules if not rule.met]
    warnings += station_warnings(problem, placement, stations, links)
    if any(link.covered and not link.stations_in_reach for link in links):  # the search priced a forbidden link
        proof = proof._replace(lower_bound_w=None, lower_bound_ua=None)
    served = {link.space for link in links}
    unserved = [
        SkippedSpace(host.room.space_id, host.room.label, "holds no sensor")
        for host in site.rooms
        if host.room.space_id and host.room.space_id not in served
    ]
    floor = problem.floor_cover(placement.mounts)
    if all(link.covered for link in links):
        warnings += _pocket_warnings(floor.faults())
    warnings += _radio_warnings(problem)
    # The search adds its costs in another order, and rounding must not lift a bound above the plan.
    if proof.lower_bound_w is not None:
        proof = proof._replace(lower_bound_w=min(proof.lower_bound_w, sum(link.required_power_w for link in links)))
    if proof.lower_bound_ua is not None:
        proof = proof._replace(lower_bound_ua=min(proof.lower_bound_ua, sum(link.current_ua for link in links)))
    return Plan(
        settings=problem.settings,
        method=placement.method,
        stations=stations,
        areas=links,
        skipped_spaces=(*site.skipped, *unserved),
        channel_conflicts=tuple((names[first], names[second]) for first, second in conflicts),
        removed_stations=tuple(removed),
        warnings=(*warnings, *placement.warnings),
        checks=checks,
        rules=rules,
        last_station_number=last_number(site.building, names),
        covered_floor_share=floor.share,
        pockets=floor.faults(),
        site=site,
        propagation=problem.propagation.kind,
        law=problem.propagation.model,
        budget=problem.budget,
        out_of_reach=tuple(problem.areas[each].id for each in placement.out_of_reach),
        **proof._asdict(),
    )


def _pocket_warnings(pockets: Sequence[Pocket]) -> Iterator[str]:
    if pockets:
        places = listed([f"{pocket.host.room.label} ({pocket.area_m2:.1f} m²)" for pocket in pockets])
        yield f"No station reaches some of the floor in {places}. Add a station, or keep sensors away."


def _radio_warnings(problem: Problem) -> Iterator[str]:
    settings, profile = problem.settings, problem.settings.profile
    if others := sorted({each.radio for each in problem.site.building.devices if each.radio} - {profile.name}):
        yield f"The stations were planned for {listed(others)}, but this is for {profile.name}. Choose with --radio."
    fitted_mhz, fitted_to = settings.calibrated_mhz, settings.fitted_propagation
    if fitted_mhz and (problem.propagation.kind != fitted_to or not 0.8 < profile.frequency_mhz / fitted_mhz < 1.25):
        yield (
            f"The losses in the settings were fitted to the {fitted_to} model at {fitted_mhz:g} MHz, and do not hold "
            f"for the {problem.propagation.kind} model at {profile.frequency_mhz:g} MHz. "
            "Calibrate again, or leave them out."
        )


def _links(
    problem: Problem,
    mounts: Sequence[Mount],
    names: Sequence[str],
    station_of_area: Ints,
) -> Iterator[AreaLink]:
    budget, targets = problem.budget, problem.targets
    loss_db = problem.propagation.loss_matrix(targets, mounts, budget.max_loss_db + SECOND_STATION_DB)
    in_reach = (problem.losses_db(mounts) <= budget.max_loss_db).sum(axis=1)
    own_db, _ = problem.propagation.pair_losses(targets, np.arange(len(loss_db)), mounts, station_of_area)
    for index, (area, mode_index) in enumerate(zip(problem.areas, budget.mode_index(own_db), strict=True)):
        station, mode = station_of_area[index], budget.modes[mode_index]
        others_db = np.where(np.arange(len(mounts)) == station, np.inf, loss_db[index])
        has_second = bool(np.isfinite(others_db.min()))
        yield AreaLink(
            id=area.id,
            name=area.name,
            space=area.space_id,
            station=names[station],
            path_loss_db=float(own_db[index]),
            required_power_w=float(budget.required_power_w(own_db[index])),
            covered=bool(own_db[index] <= budget.max_loss_db),
            transmit_dbm=mode.transmit_dbm,
            rate=mode.rate,
            margin_db=float(mode.reach_db - own_db[index]),
            link_probability=budget.probability(mode.reach_db - own_db[index]),
            second_station=names[int(others_db.argmin())] if has_second else None,
            second_margin_db=float(mode.reach_db - others_db.min()) if has_second else None,
            sensors=int(problem.sensors[index]),
            stations_in_reach=int(in_reach[index]),
            current_ua=mode.current_ua,
            battery_years=budget.battery_years(mode.current_ua),
            path=problem.propagation.explain(targets, index, mounts[station]),
            area=area,
        )


def _channels(
    problem: Problem,
    mounts: Sequence[Mount],
    identities: Sequence[Identity],
    links: Sequence[AreaLink],
    station_of_area: Ints,
) -> tuple[list[int], list[tuple[int, int]]]:
    """Interference is judged from the middle of each area, since its worst point would understate it."""
    profile = problem.settings.profile
    if problem.settings.one_channel:
        return [profile.channels[0]] * len(mounts), []
    earlier = [each.earlier if each.change != "added" else None for each in identities]
    kept = [each.channel if each and each.radio in (None, profile.name) else None for each in earlier]
    if profile.shares_channels:
        fresh = itertools.cycle(profile.channels)
        return [each if each is not None and each in profile.channels else next(fresh) for each in kept], []
    reach_db = np.array([link.path_loss_db + link.margin_db for link in links])
    middles = problem.propagation.point_targets(
        np.array([link.area.probes[-1] for link in links]), problem.targets.level
    )
    area, mount, loss_db = problem.propagation.links(middles, mounts, reach_db)
    heard_db = np.full((len(links), len(mounts)), -np.inf)
    heard_db[area, mount] = reach_db[area] - loss_db
    return assign_channels(heard_db, station_of_area, profile.channels, kept)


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
        pinned=bool(identity.earlier and identity.earlier.is_pinned),
        change=identity.change,
        followed_ceiling=identity.change == "moved"
        and bool(identity.earlier and identity.earlier.is_pinned and identity.earlier.seat),
        sensors=sensors,
        cable=problem.cables.cable(mount) if problem.cables else None,
        mount=mount,
        container=storey,
        is_ours=is_ours,
    )
