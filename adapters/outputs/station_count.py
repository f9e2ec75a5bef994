"""What is known of a plan's number of stations: whether fewer would do, and how sure that is."""

from bim_bspo.results.plan import Plan


def count_text(plan: Plan) -> str:
    count, fewest, bound = len(plan.stations), plan.fewest_stations, plan.fewest_stations_bound
    if fewest is None or bound is None:
        return "This is the layout as it stands. It is only scored, so fewer stations may do."
    goal = _goal(plan, fewest)
    if count < fewest:
        return f"It takes {fewest} to {goal}" + ("." if bound == fewest else f", or at the very least {bound}.")
    if count > fewest:
        return f"{fewest} would be enough to {goal}" + (", with the refined method." if plan.method == "ecpc" else ".")
    if not plan.is_sound:
        return "This plan does not meet all the rules." if plan.covered else "This plan does not cover everything."
    held = "installed" if plan.readings else "pinned"
    if plan.searched_pins == count:
        return f"All are {held}, and none had to be added."
    if count == 1:
        return "One is enough."
    if plan.mesh:
        return _fewest_in_a_mesh(plan, bound)
    pins = f", given the {held} ones" if plan.searched_pins else ""
    if bound < count:
        return f"This is the fewest found to {goal}{pins}. At least {bound} are needed."
    return f"This is the fewest that can {goal}{pins}."


def _goal(plan: Plan, fewest: int) -> str:
    if plan.out_of_reach or (not plan.is_sound and len(plan.stations) > fewest and plan.method != "ecpc"):
        return "serve what can be served"
    goal = "cover the building" if plan.serves_whole_building else "cover the rooms that are served"
    return f"{goal} and meet the rules" if plan.rules else goal


def _fewest_in_a_mesh(plan: Plan, bound: int) -> str:
    """Gateways come first, so the routers are the fewest only for so many gateways."""
    gateways, least = len(plan.gateways), plan.fewest_gateways_bound or 1
    if plan.settings.gateways:
        first = "The gateways are as many as asked for."
    elif least < gateways:
        first = f"These are the fewest gateways found. It takes at least {least}."
    else:
        first = "No mesh has fewer gateways."
    if not any(each.is_ours for each in plan.routers):
        return f"{first} No router has to be bought."
    pins = ", given the pinned stations" if plan.searched_pins else ""
    if spare := len(plan.stations) - bound:
        return f"{first} The routers are the fewest found{pins}, and at most {spare} more than it takes."
    return f"{first} With as many, none has fewer routers{pins}."
