"""Facts about the world, with no logic beyond a formula. `Settings` takes its choices from here.

material_classes  what a wall or floor of each class takes from a signal
path_constants    the fitted constants of the `paths` radio model
radios            the built-in radios: levels, rates, currents and channels
antennas          the built-in antennas' gain by angle
meshes            the limits of Thread and Zigbee
words             the words for materials and elements, in many languages
room_uses         the same for what a room is for: a corridor, a stair, a shaft, a comms room
qualifiers        the same for what denies or qualifies a material, and for demolition
check_codes       the checks that are made on a model
"""
