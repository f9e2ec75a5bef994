"""The measured and ray-traced links that benchmarks/radio.py judges the model by."""

import itertools
from dataclasses import dataclass, replace
from functools import cache, cached_property
from pathlib import Path

import numpy as np
from common import DATA, corpus_model

from bim_bspo import Settings
from bim_bspo.adapters import read_ifc, read_settings
from bim_bspo.adapters.inputs.survey import read_survey
from bim_bspo.radio.calibration import Measurement, Survey
from bim_bspo.radio.link_budget import INSTALLATION_LOSS_DB
from bim_bspo.site.build import build_site
from bim_bspo.site.site import Site

FIRST_SITES = ("cetc", "hcxy", "syl", "flat", "auckland")
"""Those that the four constants of `paths` were fitted to."""

LATER_SITES = ("rtt_office", "dresden", "flocklab")
WITHOUT_PLANS = ("uji_geo", "uji_lib", "strasbourg", "siegen")
KNOWN_POWER = ("dresden", "flocklab", *WITHOUT_PLANS)
NODE_TO_NODE = ("dresden", "flocklab")
"""Every node is both a transmitter and a place, and each pair has one row."""

TRACED = tuple(itertools.product(("digitalhub", "institute"), ("same", "one")))


@dataclass(frozen=True)
class LinkSet:
    label: str
    building: str
    site: Site
    settings: Settings
    measurements: list[Measurement]
    survey: Survey
    is_traced: bool

    def error_db(self, **changes: object) -> float:
        """Root mean square, of the links that were heard. A measured site's mean is taken out."""
        errors_db = self.survey.predicted_db(replace(self.settings, **changes)) - self.survey.measured_db
        errors_db = errors_db[self.survey.is_heard]
        return float(np.sqrt(np.mean(errors_db**2)) if self.is_traced else errors_db.std())

    @cached_property
    def expected_db(self) -> np.ndarray:
        """Each link's loss as a plan expects it on site. Where the power is unknown, the mean error is added."""
        predicted_db = self.survey.predicted_db(self.settings)
        if self.building in KNOWN_POWER:
            return predicted_db + INSTALLATION_LOSS_DB
        return predicted_db + (self.survey.measured_db - predicted_db)[self.survey.is_heard].mean()

    @property
    def real_db(self) -> np.ndarray:
        """Infinite for a link that was not heard."""
        return np.where(self.survey.is_heard, self.survey.measured_db, np.inf)

    @property
    def budgets_db(self) -> np.ndarray:
        """Radios to imagine: in steps of 1 dB, within 25 dB below the 95th percentile of the losses heard."""
        return np.percentile(self.survey.measured_db[self.survey.is_heard], 95) - np.arange(26)

    @property
    def ends(self) -> np.ndarray:
        """The transmitters' points, and the receivers'."""
        return np.array([each[:2] for each in self.measurements]).transpose(1, 0, 2)


def link_set(label: str, building: str, model: Path, survey: Path, settings: Settings, is_traced: bool) -> LinkSet:
    site, measurements = build_site(read_ifc(model), settings), read_survey(survey)[0]
    return LinkSet(label, building, site, settings, measurements, Survey(site, measurements), is_traced)


@cache
def _measured(name: str) -> LinkSet:
    at = DATA / "measured" / ("levels" if name in WITHOUT_PLANS else "sites") / name
    return link_set(f"`{name}`", name, at / "model.ifc", at / "survey.csv", read_settings(at / "settings.toml"), False)


def measured(names: tuple[str, ...]) -> list[LinkSet]:
    return [_measured(name) for name in names]


@cache
def traced() -> list[LinkSet]:
    return [
        link_set(
            f"`{name}`, {'same' if floors == 'same' else 'next'} floor, ray-traced",
            name,
            corpus_model(name),
            DATA / "measured" / "traced" / f"{name}_{floors}_floor.csv",
            Settings(),
            is_traced=True,
        )
        for name, floors in TRACED
    ]
