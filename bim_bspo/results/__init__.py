"""What comes out of the core.

plan        `Plan`, the plain frozen data from which every file and drawing is made
assessment  from a set of stations to a `Plan`: each area's link, and the stations' ids and channels
rules       which rules those stations meet; `station_warnings` says what else is wrong with single ones
heatmap     the signal all over each floor
"""
