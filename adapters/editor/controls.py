"""A cure names a setting. This page has its own words for each."""

from bim_bspo.messages import as_in_the_manual, worded

from ..outputs.labels import LABELS

_PLACES = {
    "linked": '"Add linked model"',
    "unpinned_ids": '"Unpin"',
    "wall_types": '"What the plan rests on"',
    "prices": '"Prices"',
    "zones": '"Zones"',
    "stations": 'the number of stations under "Compare numbers"',
    "geojson": "this download",
    "fresh": "Starting the editor with --fresh",
}


def for_this_page(text: str) -> str:
    return worded(text, _control)


def _control(name: str) -> str:
    if name in LABELS:
        return f'"{LABELS[name]}"'
    return _PLACES.get(name) or as_in_the_manual(name)
