"""The names by which users know a type of wall, door or slab."""

import re
from functools import cache


@cache
def plain_type_name(type_name: str) -> str:
    """Revit exports "Family:Type", and once added ":id". Its users know the type by the name between."""
    family, _, name = _without_id(type_name).partition(":")
    return name.strip() or family


def _without_id(type_name: str) -> str:
    return re.sub(r":\d{3,}$", "", type_name)


def type_names(type_name: str) -> list[str]:
    """Those by which `wall_types` knows it."""
    return [type_name, _without_id(type_name), plain_type_name(type_name)]
