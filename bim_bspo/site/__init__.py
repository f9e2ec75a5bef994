"""From a building as drawn to what a plan needs. `build.build_site` makes a `site.Site` in these steps:

    elements   index the walls and slabs, and find the real ceiling over each space
    rooms      set aside what is no room to serve: outdoors, shafts, plenums
    strays     and what belongs to no part of the building
    overlaps   count each square metre once, where area schemes repeat the rooms
    derive     find rooms in a `section` through the walls, where the model has no spaces
    levels     decide which storeys are floors
    permitted  cut each ceiling down to where a station may hang, and `wall_strips` the `wall_faces` likewise
    hosts      say which rooms may hold one, and why the others may not
    earth      put the ground round the basements
    leftovers  find a reason for each piece of floor that is not served
    account    add those up by storey, and doubt what has none

`alignment`, `missing_walls`, `intruders`, `doorways`, `ceiling_checks` and `completeness` then check the model, the
first two by points along the rooms' `outlines`. `guard` turns a failure of the geometry library into a check too.
`support` and `ceiling_witnesses` check what the stations hang from.

On that site, `areas` cuts the rooms into sensing areas, `sensors` counts the sensors in each, `zones` says which
settings hold there, `cabling` and `risers` find the ways to the comms rooms, and `mounting` lays points on the
permitted ceiling and walls.
"""
