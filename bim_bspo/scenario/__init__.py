"""The paper's abstract building: rectangular areas on equal floors, and stations anywhere on a ceiling.

problem  the scenario, and the power that a link needs in it
solve    ECPC, then refinement
refine   a near-optimal plan, and a bound that holds for every position
boxes    that bound for small scenarios: ceilings tiled with boxes, as a problem for the optimiser
pricing  that bound for large ones
kernels  the compiled loops that they share
"""
