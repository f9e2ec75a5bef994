"""The tables of benchmarks/radio.py on chances and readings. A link that was not heard always fails."""

import numpy as np
from common import Rows
from radio_sets import FIRST_SITES, LATER_SITES, NODE_TO_NODE, WITHOUT_PLANS, LinkSet, measured

from bim_bspo.radio.chance import connect_probability, counted_margins, lone_failure
from bim_bspo.radio.corrections import NO_ROOM, Corrections, Located, Reading
from bim_bspo.radio.law import floor_model
from bim_bspo.radio.link_budget import SCATTER_DB
from bim_bspo.radio.links import Links

SITES = FIRST_SITES + LATER_SITES
SCATTER = SCATTER_DB["paths"]
BANDS = {"70 to 90%": (0.7, 0.9), "90 to 95%": (0.9, 0.95), "95 to 99%": (0.95, 0.99), "Over 99%": (0.99, 1.1)}
RANDOM_SETS = 1000
LIKE_A_PLAN = 0.9
BLOCK_M, FOLDS = 5.0, 5


def probability() -> Rows:
    yield "Links that hold, when given", *BANDS
    for each in measured(SITES + WITHOUT_PLANS):
        budgets_db = each.budgets_db[:, None]
        given, holds = 1 - lone_failure(budgets_db - each.expected_db, SCATTER), each.real_db <= budgets_db
        bands = [holds[(low <= given) & (given < high)] for low, high in BANDS.values()]
        yield each.label, *(f"{band.mean():.1%}" if len(band) else "" for band in bands)


def by_place_and_transmitter(links: LinkSet) -> tuple[np.ndarray, np.ndarray]:
    """The expected and the real losses, as two matrices. Both are NaN for a pair that was not tried."""
    (transmitters, places), losses_db = links.ends, np.array([links.expected_db, links.real_db])
    if links.building in NODE_TO_NODE:
        transmitters, places = np.vstack([transmitters, places]), np.vstack([places, transmitters])
        losses_db = np.tile(losses_db, 2)
    row, column = (np.unique(points, axis=0, return_inverse=True)[1] for points in (places, transmitters))
    matrices = np.full((2, row.max() + 1, column.max() + 1), np.nan)
    matrices[:, row, column] = losses_db
    return matrices[0], matrices[1]


def shares_of_random_sets(links: LinkSet) -> np.ndarray:
    """Rows of the share given and the share heard. Each set has a random size and a random budget."""
    (expected_db, real_db), random, shares = by_place_and_transmitter(links), np.random.default_rng(0), []
    count, budgets_db = expected_db.shape[1], links.budgets_db
    while len(shares) < RANDOM_SETS:
        chosen, budget_db = random.permutation(count)[: random.integers(1, count + 1)], random.choice(budgets_db)
        tried = np.ix_(np.flatnonzero(~np.isnan(expected_db[:, chosen]).any(axis=1)), chosen)
        if len(tried[0]):
            given = connect_probability(counted_margins(budget_db - expected_db[tried]), SCATTER)
            shares.append((given.mean(), (real_db[tried] <= budget_db).any(axis=1).mean()))
    return np.array(shares)


def connected() -> Rows:
    columns = ("Given", "Heard", "Gap", "Gap of one set")
    yield "Share connected, %", *columns, *(f"{name}, over {LIKE_A_PLAN:.0%}" for name in columns)
    rows = []
    for each in measured(SITES):
        shares, row = 100 * shares_of_random_sets(each), []
        for given, heard in (shares.T, shares[shares[:, 0] > 100 * LIKE_A_PLAN].T):
            row += [given.mean(), heard.mean(), abs((given - heard).mean()), np.abs(given - heard).mean()]
        rows.append(row)
        yield each.label, *(f"{figure:.1f}" for figure in row)
    yield "Mean", *(f"{figure:.2f}" for figure in np.mean(rows, axis=0))


def corrected(links: LinkSet, before_db: np.ndarray, is_given: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Each link's loss and stated error, from the given readings in other blocks. A block spans all floors."""
    transmitters, places = links.ends
    block = np.unique(places[:, :2] // BLOCK_M, axis=0, return_inverse=True)[1]
    fold = (np.random.default_rng(0).permutation(block.max() + 1) % FOLDS)[block]
    stations, station = np.unique(transmitters, axis=0, return_inverse=True)
    located = [Located(points, np.full(len(points), NO_ROOM)) for points in (places, stations)]
    every = [
        Reading(each.receiver, each.transmitter, predicted_db, each.loss_db, each.is_heard)
        for each, predicted_db in zip(links.measurements, before_db, strict=True)
    ]
    loss_db, stated_db = before_db.copy(), np.empty(len(every))
    for held in range(FOLDS):
        given, asked = np.flatnonzero(is_given & (fold != held)), np.flatnonzero(fold == held)
        corrections = Corrections([every[link] for link in given], SCATTER, floor_model(links.settings, "paths"))
        found = corrections.of(*located, Links(asked, station[asked], before_db[asked]))
        loss_db[asked] += found.correction_db
        stated_db[asked] = found.scatter_db
    return loss_db, stated_db


def readings() -> Rows:
    """Each site's offset is removed first, so that finding it earns nothing."""
    heard_only = ("Heard links, before", "After all readings", "After the heard ones", "Stated")
    yield "RMS error, dB", "All links, before", "After", *heard_only
    rows = []
    for each in measured(SITES):
        heard, measured_db = each.survey.is_heard, each.survey.measured_db
        before_db = each.expected_db + (measured_db - each.expected_db)[heard].mean()
        after_db, stated_db = corrected(each, before_db, np.ones_like(heard))
        before, after, after_heard = measured_db - [before_db, after_db, corrected(each, before_db, heard)[0]]
        # An unheard link is wrong only by as much as it was predicted within hearing.
        errors_db = [np.where(heard, excess_db, excess_db.clip(0)) for excess_db in (before, after)]
        errors_db += [error_db[heard] for error_db in (before, after, after_heard, stated_db)]
        rows.append([np.sqrt(np.mean(error_db**2)) for error_db in errors_db])
        yield each.label, *(f"{figure:.2f}" for figure in rows[-1])
    yield "Mean", *(f"{figure:.2f}" for figure in np.mean(rows, axis=0))
