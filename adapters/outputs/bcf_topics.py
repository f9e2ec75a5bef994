"""A BCF 2.1 file with a topic for each station to install, and for each place that needs a look."""

import itertools
import re
import tempfile
import uuid
from collections.abc import Iterator
from datetime import UTC, datetime
from pathlib import Path
from typing import NamedTuple

import numpy as np
from bcf.v2 import model as schema
from bcf.v2.bcfxml import BcfXml
from bcf.v2.topic import TopicHandler
from bcf.v2.visinfo import VisualizationInfoHandler, build_camera_from_vectors, build_components

from bim_bspo.results.plan import AreaLink, Plan, Station, by_room, rooms_by_station
from bim_bspo.site.account import middle_of
from bim_bspo.site.site import SiteRoom
from bim_bspo.support.arrays import Floats
from bim_bspo.support.naming import counted, listed

from ..drawing.channels import shows_channels
from .chances import connected_text, measured_text, surprise_text
from .roles import to_install
from .snapshot import snapshot_png

# BCF 2.1 requires these names of a topic's first viewpoint.
VIEWPOINT = "viewpoint.bcfv"
SNAPSHOT = "snapshot.png"
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


class _Topic(NamedTuple):
    key: str
    kind: str
    title: str
    description: str
    global_id: str | None
    eye: Floats
    target: Floats
    level: int
    host: SiteRoom | None
    selects_space: bool = False


def bcf_bytes(plan: Plan) -> bytes:
    """Topics keep their GUIDs from plan to plan, so that a coordination tool updates them."""
    building = plan.site.building
    project = BcfXml.create_new(_NOT_XML.sub(" ", building.name))
    now = datetime.now(UTC).replace(microsecond=0)
    for each in _topics(plan):
        guid = uuid.uuid5(uuid.NAMESPACE_OID, f"bim-bspo {building.id} {each.key}")
        title, description = _NOT_XML.sub(" ", each.title), _NOT_XML.sub(" ", each.description)
        topic = TopicHandler(topic_dir=Path(str(guid)))
        topic.markup = TopicHandler.create_new(title, description, "bim-bspo", each.kind, "Open").markup
        topic.topic.guid = str(guid)
        topic.topic.creation_date = type(topic.topic.creation_date).from_datetime(now)
        view_guid = str(uuid.uuid5(guid, "view"))
        picture = snapshot_png(plan, each.level, each.host, each.target)
        topic.viewpoints[VIEWPOINT] = VisualizationInfoHandler(_viewpoint(plan, each, view_guid), picture)
        topic.markup.viewpoints.append(schema.ViewPoint(viewpoint=VIEWPOINT, snapshot=SNAPSHOT, guid=view_guid))
        project.topics[str(guid)] = topic
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        path = Path(folder, "plan.bcf")
        project.save(path)
        project.close()
        return path.read_bytes()


def _viewpoint(plan: Plan, topic: _Topic, guid: str) -> object:
    ahead = (topic.target - topic.eye) / np.linalg.norm(topic.target - topic.eye)
    up = np.array([0.0, 0.0, 1.0]) - ahead * ahead[2]
    camera = build_camera_from_vectors(
        list(plan.site.in_world(topic.eye)), ahead.tolist(), (up / np.linalg.norm(up)).tolist()
    )
    components = build_components(topic.global_id) if topic.global_id else None
    if components and topic.selects_space:  # a viewer hides spaces unless it is told otherwise
        components.view_setup_hints = schema.ViewSetupHints(spaces_visible=True)
    return schema.VisualizationInfo(guid=guid, components=components, perspective_camera=camera)


def _topics(plan: Plan) -> Iterator[_Topic]:
    return itertools.chain(_uncovered(plan), _surprises(plan), _unexplained(plan), _installations(plan))


def _uncovered(plan: Plan) -> Iterator[_Topic]:
    worst = [each.links[0] for each in by_room(plan)] + [link for link in plan.areas if link.area.host is None]
    for link in (link for link in worst if not link.covered):
        room = link.area.host.room if link.area.host else None
        broken = " ".join(rule.message for rule in plan.rules if link.id in rule.areas)
        description = (
            f"The best link, to {link.station}, loses {link.path_loss_db:.1f} dB; {link.max_path_loss_db:.1f} dB is "
            f"allowed here. The chance of connecting is {connected_text(link.connect_probability)}. "
            f"{broken or 'Add a station nearby, or relax the mounting limits.'}"
        )
        title, global_id = (room.label, room.space_id) if room else (link.name, link.id)
        yield _issue_at(link, room.id if room else link.id, f"Not covered: {title}", description, global_id)


def _surprises(plan: Plan) -> Iterator[_Topic]:
    """One for each room, however many readings it has."""
    for host, links in by_room(plan):
        told = [
            f"Measured: {measured_text(each)}. Predicted: {each.predicted_dbm:.0f} dBm at {each.station}. "
            f"{surprise_text(each)}"
            for each in plan.readings
            if each.host is host and each.is_surprise
        ]
        if told:
            room = host.room
            yield _issue_at(
                links[0], f"reading {room.id}", f"Not as predicted: {room.label}", " ".join(told), room.space_id
            )


def _issue_at(link: AreaLink, key: str, title: str, description: str, global_id: str | None) -> _Topic:
    target, area = np.array(link.path.source), link.area
    eye = _eye(area.probes, target, target[2] + 0.4)
    return _Topic(key, "Issue", title, description, global_id, eye, target, area.level, area.host, bool(area.host))


def _unexplained(plan: Plan) -> Iterator[_Topic]:
    """One for each storey, at its largest piece."""
    for row in (row for row in plan.site.floor_account if row.unexplained):
        place = row.unexplained[0]
        target = np.array([*middle_of(place, (0.0, 0.0, 0.0)), place.floor_m])
        level = int(np.argmin([abs(each.elevation_m - place.floor_m) for each in plan.site.levels]))
        description = (
            f"{row.unexplained_m2:,.0f} m² of floor, in {counted(len(row.unexplained), 'place')}, lies in no room and "
            "is not served. Place rooms there, and export the walls round them."
        )
        title, eye = f"Floor in no room: {row.storey}", _eye(target[None], target, place.floor_m + 1.6)
        yield _Topic(f"floor {row.storey_id}", "Issue", title, description, None, eye, target, level, None)


def _installations(plan: Plan) -> Iterator[_Topic]:
    served = rooms_by_station(plan)
    for station in to_install(plan):
        channel = f", channel {station.channel}" if shows_channels(plan.settings) else ""
        description = (
            f"{station.storey}, {station.room or 'outside any room'}: "
            f"{'on the wall, ' if station.mount.kind == 'wall' else ''}"
            f"{station.mounting_height_m:.2f} m above the floor{channel}. {_role_text(plan, station)}"
            f"Serves {listed([room.label for room in served[station.id]], most=30) or 'no room'}."
        )
        target = np.array(station.mount.position)
        nearby = [link.area.probes for link in plan.areas if link.area.host is station.mount.host]
        eye = _eye(np.vstack([target, *nearby]), target, target[2] - station.mounting_height_m + 1.6)
        title = f"Install {station.role} {station.id}" if plan.mesh else f"Install {station.id}"
        level, host = station.mount.level, station.mount.host
        yield _Topic(station.id, "Request", title, description, station.global_id, eye, target, level, host)


def _role_text(plan: Plan, station: Station) -> str:
    if not plan.mesh:
        return ""
    if station.role == "gateway":
        return f"It needs a data cable, for network {station.network}. "
    if station.hops is None:
        return "It needs mains power. It has no route to a gateway. "
    hops = counted(station.hops, "hop")
    route = f"It needs mains power, and joins network {station.network} by {station.parent}, in {hops}. "
    behind = dict(plan.mesh.critical).get(station.id)
    return route + (f"Its loss would cut off {listed(behind, 30)}. " if behind else "")


def _eye(inside: Floats, target: Floats, height_m: float) -> Floats:
    """A standpoint in the room, about 3 m from the target."""
    away_m = np.hypot(*(inside[:, :2] - target[:2]).T)
    best = np.abs(away_m - 3).argmin()
    x, y = inside[best, :2] if away_m[best] > 0.3 else target[:2] + 1
    return np.array([x, y, height_m])
