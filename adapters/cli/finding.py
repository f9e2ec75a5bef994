"""The models that the names, folders and patterns of a batch stand for."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from bim_bspo.errors import InputError

from ..gis.sources import MAP_SUFFIXES, is_imdf

MODEL_SUFFIXES = (".ifc", ".ifczip", ".geojson")


def find_models(sources: Sequence[Path]) -> list[Path]:
    """Each once. Folders are searched with their subfolders, in which our own outputs are not models to plan."""
    found = [model for source in sources for path in _expanded(source) for model in _models_at(path)]
    if not found:
        raise InputError(
            f"No {', '.join(MODEL_SUFFIXES)} file or IMDF map was found. Name the models, or a folder that holds some."
        )
    return list({path.resolve(): path.absolute() for path in found}.values())


def _expanded(source: Path) -> list[Path]:
    """Windows leaves wildcards to the program. Only * and ? are special, because real names hold brackets."""
    if not any(mark in str(source) for mark in "*?") or source.exists():
        return [source]
    pattern = str(source.relative_to(source.anchor)).replace("[", "[[]")
    try:
        matched = sorted(Path(source.anchor).glob(pattern))
    except ValueError:
        raise InputError(f"{source} is no pattern that can be used. Write ** only as a whole folder name.") from None
    if not (
        found := [path for path in matched if _is_model(path) or (path.is_dir() and not path.name.startswith("."))]
    ):
        raise InputError(f"No model matches {source}. Check the pattern, and the folder that you are in.")
    return found


def _models_at(path: Path) -> Iterator[Path]:
    if not path.is_dir():
        yield path
        return
    if is_map := is_imdf(path):
        yield path
    try:
        inside = sorted(path.iterdir())
    except OSError as error:
        raise InputError(f"The folder {path} cannot be read: {error.strerror}. Check its permissions.") from None
    for each in inside:
        is_layer = is_map and each.suffix.lower() in MAP_SUFFIXES
        if (each.is_dir() and not each.is_symlink()) or (_is_model(each) and not is_layer):
            yield from _models_at(each)


def _is_model(path: Path) -> bool:
    return is_input(path) and (path.suffix.lower() in MODEL_SUFFIXES or is_imdf(path))


def is_input(path: Path) -> bool:
    return ".bspo." not in path.name and not path.name.startswith(".") and path.is_file()
