"""`bim-bspo calibrate`."""

from argparse import Namespace
from dataclasses import asdict
from typing import Any

from bim_bspo.errors import InputError
from bim_bspo.radio.calibration import EXTRA_FLOOR, FOLDS, Calibration, calibrate
from bim_bspo.settings import Settings
from bim_bspo.site.build import build_site, require_plannable
from bim_bspo.version import FORMAT_VERSION

from ..files.reading import naming, read_text
from ..files.writing import check_targets
from ..inputs.settings import changed_settings, toml_text
from ..inputs.survey import read_survey
from .console import progress, say, say_table, say_warnings
from .delivery import deliver, json_targets
from .inputs import input_paths, load, settings_from
from .status import DONE


def run(options: Namespace) -> int:
    settings = settings_from(options)
    output = options.output or options.survey.parent / f"{options.survey.stem}.bspo.toml"
    check_targets([output, *json_targets(options)], input_paths(options))
    if output.exists() and "calibrated_mhz" not in read_text(output):
        raise InputError(
            f"{output} exists and is not an earlier calibration. Pass it with --config, and write to another."
        )
    measurements, warnings = read_survey(options.survey)
    with progress() as stage:
        stage(f"Reading {options.model.name}")
        _, building = load(options, settings)
        site = build_site(building, settings)
        with naming(options.model):
            require_plannable(site)
        with naming(options.survey):
            fitted = calibrate(site, measurements, settings)
    if not fitted.loss_db:
        warnings.append(
            "No measured link crosses a wall or a floor. Check that the positions are in the model's world frame."
        )
    elif fitted.error_after_db > fitted.error_distance_only_db:
        warnings.append("The walls explain this survey no better than distance alone. Check the positions.")
    say_warnings(warnings)
    result = {"format_version": FORMAT_VERSION, **asdict(fitted), "warnings": warnings}
    deliver(options, result, {output: toml_text(_calibrated(settings, fitted)).encode()}, lambda: _summarise(fitted))
    return DONE


def _calibrated(settings: Settings, fitted: Calibration) -> dict[str, Any]:
    """The settings in force with the fitted values in, so that the file stands alone."""
    losses_db = {name: round(loss_db, 2) for name, loss_db in fitted.loss_db.items()}
    return changed_settings(settings) | {
        "propagation": "walls",
        "calibrated_mhz": settings.profile.frequency_mhz,
        "reference_loss_db": round(fitted.reference_loss_db, 2),
        "path_loss_exponent": round(fitted.exponent, 3),
        "extra_floor_loss_db": losses_db.pop(EXTRA_FLOOR, settings.extra_floor_loss_db),
        "class_loss_db": {**settings.class_loss_db, **losses_db},
    }


def _summarise(fitted: Calibration) -> None:
    say(f"Error over {fitted.links} links (root mean square; the fits are {FOLDS}-fold cross-validated)", "bold")
    errors = (
        ("Before", fitted.error_before_db),
        ("After", fitted.error_after_db),
        ("Distance alone", fitted.error_distance_only_db),
    )
    say_table(("", ""), [(name, f"{error_db:.1f} dB") for name, error_db in errors])
    rows = [
        ("loss at 1 m", f"{fitted.reference_loss_db:.1f} dB", str(fitted.links)),
        ("exponent", f"{fitted.exponent:.2f}", str(fitted.links)),
    ]
    rows += [(name, f"{loss_db:.1f} dB", str(fitted.links_crossing[name])) for name, loss_db in fitted.loss_db.items()]
    say_table(("Fitted", "Value", "Links"), rows)
