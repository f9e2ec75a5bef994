"""Where the stations of a real building go. Start at `planner`, which names the steps.

What is asked:

    problem      the areas, what each needs, the rules, and the ceiling that they leave. It is frozen.
    pins         the stations that must stay where they are
    carrying     stations from an earlier export, carried into the present model
    objectives   what a link costs

What is known of the links:

    links        their one owner, which traces and remembers them; `floor_grid` checks the whole floor
    site_survey  how readings from site correct them; `sightings` finds each reading's room and station
    scoring      how good a set of stations is
    candidates   the mount points considered, with their links, as a matrix for the optimiser
    coverage     the fewest of those that cover, with spots added where plans left shadows

The search:

    ecpc_plan    the paper's algorithm, as a first plan; `projection` moves its stations onto permitted ceiling
    drafting     from that to a near-optimal plan; `relocation` walks stations between the mount points, and
                 `circulation` moves them to a corridor where that is equally good
    promise      as many more stations as a `reliability` takes
    bounding     a lower bound on the cost of as many stations

A mesh has a planner of its own, `mesh_planner`, and `choice` picks between the two:

    hearing      the links between mount points
    mesh_start   a quick first cover
    mesh_draft   the candidates as a problem for `bim_bspo.mesh`, and the closing of pockets
    mesh_promise as many more routers as a `reliability` takes
    own_routers  the model's mains devices that a mesh uses
    routing      any set of stations as a mesh: their routes, and each area's parent and chance

The result is a `placement` with its `findings`. `identity` then decides which new station takes over which
earlier one's id.
"""
