"""How many stations to place, by which method, and for how long to look."""

from dataclasses import dataclass

from ..support.validation import checked, number, one_of, whole

METHODS = ("refined", "ecpc", "exact")
OBJECTIVES = ("power", "battery")


@dataclass(frozen=True, kw_only=True, init=False, repr=False, eq=False)
class SearchSettings:
    stations: int | None = checked(whole(1, 100_000), None, "How many, pins included. Default: the fewest that cover.")
    method: str = checked(
        one_of(METHODS),
        "refined",
        "`refined` is quick and near the best, `exact` proves the best, and `ecpc` is the paper's.",
    )
    objective: str = checked(one_of(OBJECTIVES), "power", "Minimise radiated `power`, or `battery` current.")
    linkage: str = checked(
        one_of(("best", "umd", "uad")), "best", "ECPC's clustering: `umd`, `uad`, or the `best` of both."
    )
    time_limit_s: float | None = checked(
        number(0.001, 1e7), None, "The search stops after this long. Default: never, or 600 for `exact`."
    )
    seed: int = checked(whole(0, 2**31), 0, "Another seed may find another plan that is as good.")
