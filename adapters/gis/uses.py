"""The categories of IMDF and OpenStreetMap that matter to a plan.

The planner knows a room's use by the words in its name, so a category is added to a name that does not show it.
"""

from collections.abc import Iterable
from typing import NamedTuple

from bim_bspo.site.rooms import SHAFT
from bim_bspo.support.naming import has_word
from bim_bspo.tables.room_uses import CIRCULATION_WORDS, COMMS_WORDS, PLANT_WORDS, SHAFT_WORDS, STAIR_WORDS, WET_WORDS

VOID = "void"
NO_ROOM = "not a room"


class Use(NamedTuple):
    word: str = ""
    known_by: tuple[str, ...] = ()
    skipped_as: str = ""
    is_outdoors: bool = False


_CATEGORIES = {
    "opentobelow open_to_below void": Use(skipped_as=VOID),
    "elevator lift": Use(skipped_as=SHAFT),
    "structure column wall brick concrete drywall glass wood": Use(skipped_as=NO_ROOM),
    "vegetation road": Use(is_outdoors=True),
    "stairs steps staircase stairway escalator": Use("stairs", STAIR_WORDS),
    "shaft": Use("shaft", SHAFT_WORDS),
    "restroom toilet toilets wc": Use("toilet", WET_WORDS),
    "shower bathroom": Use("shower", WET_WORDS),
    "technical boiler": Use("plant", PLANT_WORDS),
    "serverroom server": Use("server room", COMMS_WORDS),
    "corridor walkway movingwalkway ramp footbridge lobby foyer": Use("corridor", CIRCULATION_WORDS),
}
"""The first that applies wins: a corridor that is also tagged as stairs is a stair."""


def use_of(categories: Iterable[str]) -> Use:
    """IMDF refines a category after a point, as in "restroom.female"."""
    given = {each.strip().lower().partition(".")[0] for each in categories}
    return next((use for names, use in _CATEGORIES.items() if given.intersection(names.split())), Use())


def named_for(use: Use, name: str, category: str) -> str:
    if not name:
        return (use.word or category.replace("_", " ") or "room").capitalize()
    return f"{name} ({use.word})" if use.word and not has_word(use.known_by, name) else name
