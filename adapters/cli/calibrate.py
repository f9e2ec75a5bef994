"""`bim-bspo calibrate`."""

from argparse import Namespace
from dataclasses import asdict

from bim_bspo.errors import InputError
from bim_bspo.radio.calibration import Calibration, calibrate, calibrated_settings
from bim_bspo.radio.doubts import doubts
from bim_bspo.radio.fitting import FOLDS
from bim_bspo.site.build import build_site, require_plannable
from bim_bspo.support.naming import counted
from bim_bspo.version import FORMAT_VERSION

from ..files.reading import naming, read_text
from ..files.writing import check_targets
from ..inputs.settings import toml_text
from ..inputs.survey import read_survey
from .console import progress, say, say_table, say_warnings
from .delivery import deliver, json_targets
from .inputs import given_settings, input_paths, load
from .status import DONE


def run(options: Namespace) -> int:
    given = given_settings(options)
    output = options.output or options.survey.parent / f"{options.survey.stem}.bspo.toml"
    check_targets([output, *json_targets(options)], input_paths(options))
    if output.exists() and "calibrated_mhz" not in read_text(output, has_names=False):
        raise InputError(
            f"{output} exists and is not an earlier calibration. Pass it with --config, and write to another."
        )
    measurements, warnings = read_survey(options.survey)
    with progress() as stage:
        stage(f"Reading {options.model.name}")
        _, building, settings = load(options, given)
        site = build_site(building, settings)
        with naming(options.model):
            require_plannable(site)
        with naming(options.survey):
            fitted = calibrate(site, measurements, settings)
    warnings += doubts(fitted, settings.profile.frequency_mhz)
    say_warnings(warnings)
    result = {"format_version": FORMAT_VERSION, **asdict(fitted), "warnings": warnings}
    # All the settings in force go in, so that the file stands alone.
    text = toml_text(calibrated_settings(settings, fitted).changes())
    deliver(options, result, {output: text.encode()}, lambda: _summarise(fitted))
    return DONE


def _summarise(fitted: Calibration) -> None:
    say(f"The {fitted.propagation} model on {fitted.links} links (the fits are {FOLDS}-fold cross-validated)", "bold")
    errors = (
        ("Before", fitted.bias_before_db, fitted.scatter_before_db, fitted.error_before_db),
        ("After", fitted.bias_after_db, fitted.scatter_after_db, fitted.error_after_db),
    )
    table = [(name, f"{bias:+.1f} dB", f"{scatter:.1f} dB", f"{error:.1f} dB") for name, bias, scatter, error in errors]
    table.append(("Distance alone", "", "", f"{fitted.error_distance_only_db:.1f} dB"))
    if fitted.links_not_heard:
        label = f"After, with {counted(fitted.links_not_heard, 'link')} not heard"
        table.insert(2, (label, "", "", f"{fitted.error_with_unheard_db:.1f} dB"))
    say_table(("", "Bias", "Scatter", "Error (RMS)"), table)
    rows = [
        ("loss at 1 m", f"{fitted.reference_loss_db:.1f} dB", str(fitted.links)),
        ("exponent", f"{fitted.exponent:.2f}", str(fitted.links)),
    ]
    rows += [(name, f"{loss_db:.1f} dB", str(fitted.links_crossing[name])) for name, loss_db in fitted.loss_db.items()]
    rows += [(name, "unchanged: not told apart", str(fitted.links_crossing[name])) for name in fitted.unchanged]
    say_table(("Fitted", "Value", "Links"), rows)
