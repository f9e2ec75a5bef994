"""A cure names a setting. This page has its own words for each."""

from bim_bspo.messages import as_in_the_manual, worded

from .form import FIELDS, label_of

_BUTTONS = {
    "linked": '"Add linked model"',
    "unpinned_ids": '"Unpin"',
    "wall_types": '"Wall types"',
    "geojson": "this download",
    "fresh": "Starting the editor with --fresh",
}


def for_this_page(text: str) -> str:
    return worded(text, _control)


def _control(name: str) -> str:
    if name in FIELDS:
        return f'"{label_of(name)}"'
    return _BUTTONS.get(name) or as_in_the_manual(name)
