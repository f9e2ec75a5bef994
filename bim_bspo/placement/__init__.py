"""Where the stations of a real building go. `planner.Planner` runs these in order:

    problem     the sensing areas, the radio, and the cost of a set of stations; `link_limits` forbids some links
    pins        the stations that must stay where they are
    candidates  the mount points considered, with their links, as a matrix for the optimiser
    coverage    the fewest that cover, with spots added where `floor_grid` finds a plan's shadows
    ecpc_plan   the paper's algorithm, as a first plan; `projection` moves its stations onto permitted ceiling
    refinement  a near-optimal plan and its lower bound; `relocation` walks stations between the mount points
    circulation stations move to a corridor where that is equally good

`identity` then decides which new station takes over which earlier one's id.
"""
