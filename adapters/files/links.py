"""The linked models that the setting `links` names for a model."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from bim_bspo.errors import InputError
from bim_bspo.support.naming import matches

Links = Mapping[str, Sequence[str]]


def named_links(model: Path, links: Links) -> list[Path]:
    """Each is looked for from the model's own folder. No model is its own link."""
    names = [name for pattern, own in links.items() if is_meant(pattern, model) for name in own]
    paths = dict.fromkeys(model.parent / name for name in names)
    return [path for path in paths if path.resolve() != model.resolve()]


def is_meant(pattern: str, model: Path) -> bool:
    """By the file's name, with or without its ending, or by the end of its path."""
    whole = model.absolute().as_posix()
    return matches([pattern], model.name, model.stem) or ("/" in pattern and matches([f"*/{pattern}"], whole))


def with_named_links(model: Path, linked: Sequence[Path], links: Links) -> list[Path]:
    """The links that were given, and those that the settings add. One given under the same name stands in for it."""
    given = {path.resolve() for path in linked}
    added = []
    for path in named_links(model, links):
        if path.exists() and path.resolve() not in given:
            added.append(path)
        elif not path.exists() and all(path.name != each.name for each in linked):
            raise InputError(
                f"The linked model {path} does not exist.", cure="Correct {links}, or add the model with {linked}."
            )
    return [*linked, *added]
