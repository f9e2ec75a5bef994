"""Place: make the model's families match the saved plan, in one transaction."""

from __future__ import unicode_literals

from collections import Counter

from .changes import Changes
from .dialogs import confirm, listed, paragraphs
from .elements import NOTHING
from .endings import Cancelled, Refusal
from .folder import folder_of
from .geometry import is_same_place
from .hosting import Seat, suits
from .mark import mark_text, sorted_out, texts_of

MYPY = False
if MYPY:
    from collections.abc import Sequence

    from .elements import FamilyType, Instance
    from .mark import Placed
    from .revit_calls import Revit
    from .stations import Station

MOST_DOUBTS = 5


def place(revit):
    # type: (Revit) -> None
    plan, handed_over = folder_of(revit).read_plan()
    instances = revit.marked()
    changes = Changes(plan, instances, handed_over)
    if not changes.steps:
        revit.tell("There is nothing to change.", paragraphs(changes.notes or ["The model matches the plan."]))
        return
    _check_ownership(revit, changes.touched)
    if plan.doubts:
        shown = plan.doubts[:MOST_DOUBTS]
        confirm(revit, "The plan is in doubt. Place it all the same?", shown + ["The editor lists every doubt."])
    confirm(revit, "Make these changes? One Undo takes them back.", changes.steps + changes.notes)

    jobs = [(None, station) for station in changes.added]  # type: list[tuple[Placed | None, Station]]
    jobs += changes.moved
    families = _Families(revit, instances)
    wanted = [(station, families.of(placed, station)) for placed, station in jobs]
    with revit.transaction("Place base stations"):
        seats = _seats(revit, wanted)
        for placed in changes.removed:
            revit.delete(placed.instance.key)
        for (earlier, _), seat in zip(jobs, seats):
            _put(revit, earlier, seat)
        for placed, station in changes.updated:
            # One that went with its host is not at the station, and its mark must go on saying so.
            point = placed.instance.point if is_same_place(placed.station_point, station.point) else placed.placed
            key = placed.instance.key
            revit.write(key, mark_text(key, station, point), placed.texts_for(station))


def _check_ownership(revit, touched):
    # type: (Revit, Sequence[Placed]) -> None
    blocked = [each.id for each in touched if not revit.may_edit(each.instance.key)]
    if blocked:
        raise Refusal(
            "Someone else has borrowed or changed {}.".format(listed(blocked)),
            "Ask them to synchronize and relinquish. Then use Reload Latest, and press Plan and Place again.",
        )


class _Families(object):
    """The model remembers the user's choice: a kind of station gets the type that most of its kind have."""

    def __init__(self, revit, instances):
        # type: (Revit, Sequence[Instance]) -> None
        self._revit = revit
        ours = list(sorted_out(instances)[0].values())
        uses = Counter((each.role, each.mount, each.instance.family.key) for each in ours)
        ours.sort(key=lambda each: (uses[each.role, each.mount, each.instance.family.key], each.id))
        self._chosen = {
            (each.role, each.mount): each.instance.family for each in ours if suits(each.instance.family, each.mount)
        }

    def of(self, placed, station):
        # type: (Placed | None, Station) -> FamilyType
        if placed and (placed.role, placed.mount) == station.kind and suits(placed.instance.family, station.mount):
            return placed.instance.family
        if station.kind not in self._chosen:
            suitable = [each for each in self._revit.family_types() if suits(each, station.mount)]
            if not suitable:
                raise Refusal(
                    "This model has no family for a {} on a {}.".format(*station.kind),
                    "Use Insert > Load Family to load a data or communication device, electrical equipment or a "
                    "generic model. A face-based one suits ceilings, walls and links alike.",
                )
            title = "The family for each {} on a {}".format(*station.kind)
            self._chosen[station.kind] = _choose(self._revit, title, suitable)
        return self._chosen[station.kind]


def _choose(revit, title, families):
    # type: (Revit, str, Sequence[FamilyType]) -> FamilyType
    by_name = {"{} (hosted by: {})".format(each.name, each.needs): each for each in families}
    name = revit.choose(title, sorted(by_name))
    if not name:
        raise Cancelled
    return by_name[name]


def _seats(revit, wanted):
    # type: (Revit, Sequence[tuple[Station, FamilyType]]) -> list[Seat]
    with revit.searching():
        seats = [Seat(revit, station, family) for station, family in wanted]
    lacking = [seat.station.id for seat in seats if seat.lacks_host]
    if not lacking:
        return seats
    cause = "No host was found for {}.".format(listed(lacking))
    cure = (
        "Model the ceiling or wall there, open its workset, or move the station in the editor. "
        "Only a face-based family can hang on a link."
    )
    free = [each for each in revit.family_types() if each.needs == NOTHING]
    if not free:
        raise Refusal(cause, cure + " Or load a family that needs no host.")
    confirm(revit, cause + " Use a family that needs none there?", [cure, "If you answer No, nothing is placed."])
    family = _choose(revit, "The family for stations without a host", free)
    return [Seat(revit, seat.station, family) if seat.lacks_host else seat for seat in seats]


def _put(revit, earlier, seat):
    # type: (Revit, Placed | None, Seat) -> None
    if earlier and seat.can_take(earlier):
        key = earlier.instance.key
    else:
        if earlier:
            revit.delete(earlier.instance.key)
        key = seat.create()
    texts = earlier.texts_for(seat.station) if earlier else texts_of(seat.station)
    revit.write(key, mark_text(key, seat.station, seat.settle(key)), texts)
