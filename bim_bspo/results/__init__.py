"""What comes out of the core.

plan        `Plan`, the plain frozen data from which every file and drawing is made
assessment  from a set of stations to a `Plan`: each area's link, and the stations' ids and `channels`
outcome     how they serve the areas, which the rules then check
mesh        what a plan says of its mesh, and `meshing` how that follows from the routes
warnings    what else is worth knowing, and `station_warnings` what is wrong with single ones
readings    what was read on site, beside what was predicted
rests_on    the types that decide the plan, each a `reliance`, and `what_if` those `read_types` were something else
heatmap     the signal all over each floor
"""
