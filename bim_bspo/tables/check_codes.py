"""The code of each check on a model, and its gist for a headline."""

CHECK_TITLES = {
    "rooms-off-walls": "rooms do not sit between their walls",
    "link-misaligned": "a linked model is out of place",
    "units-suspect": "the length unit looks wrong",
    "spaces-unread": "some spaces could not be read",
    "floors-unserved": "some floor has no rooms, and is not served",
    "no-walls": "the model has no walls",
    "walls-unread": "walls are missing",
    "station-unsupported": "a station has nothing to hang from",
    "ceilings-suspect": "a ceiling may be missing or out of place",
    "geometry-unread": "some elements could not be read",
    "stray-features": "some features lie far from the rest of the map",
    "floor-assumed": "a floor is assumed",
    "materials-conflict": "what the model says of some materials does not agree",
    "materials-guessed": "many materials are guessed",
    "rooms-derived": "rooms were derived from the walls",
    "demolished-left-out": "demolished elements are left out",
    "crawl-spaces-left-out": "spaces too low to stand in are left out",
    "ceilings-missing": "some rooms have no modelled ceiling",
    "revit-link-offset": "Revit will link the stations out of place",
    "duplicate-ids": "elements share GlobalIds",
}
"""The gravest first."""
