"""Planning many models. Each runs in a process of its own, so that even a crash fails only that one."""

import hashlib
import json
import os
import sys
import tempfile
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from bim_bspo.errors import InputError
from bim_bspo.version import VERSION

from ..files.links import Links, is_meant, named_links
from ..files.writing import json_bytes, write_all
from ..gis.sources import MAP_SUFFIXES, is_imdf
from ..inputs.settings import toml_text
from ..outputs.kinds import OUTPUTS
from .finding import find_models, is_input
from .limits import Ended, Limits, run_within
from .status import BAD_INPUT, DONE, NOT_MET

CONNECT_TIMEOUT_S = 10


@dataclass(frozen=True)
class Job:
    model: Path
    folder: Path
    name: str
    """Unique in the batch. The outputs are named after it."""
    settings_toml: str
    links: tuple[Path, ...]
    kinds: tuple[str, ...]
    """Of its outputs."""
    force: bool
    limits: Limits

    def output(self, suffix: str) -> Path:
        return self.folder / f"{self.name}.bspo{suffix}"

    @property
    def outputs(self) -> dict[str, Path]:
        """By kind."""
        model = Path("map") if is_imdf(self.model) else self.model
        return {kind: self.output(Path(OUTPUTS[kind].usual_name(model)).suffix) for kind in self.kinds}


class Outcome(NamedTuple):
    job: Job
    result: dict[str, Any] | None
    """The plan's JSON, or None if the job failed."""
    message: str = ""
    was_skipped: bool = False


def find_jobs(
    sources: Sequence[Path], folder: Path, given: Mapping[str, Any], kinds: tuple[str, ...], force: bool, limits: Limits
) -> list[Job]:
    """A model that is another's link is not planned by itself."""
    links = _links_by_model(find_models(sources), given.get("links", {}))
    models, config = list(links), toml_text(given)
    uses = Counter(model.stem.casefold() for model in models)

    def name(model: Path) -> str:
        is_unique = uses[model.stem.casefold()] == 1
        return model.stem if is_unique else f"{model.stem}-{hashlib.sha256(os.fsencode(model)).hexdigest()[:6]}"

    return [Job(model, folder.absolute(), name(model), config, links[model], kinds, force, limits) for model in models]


def _links_by_model(models: Sequence[Path], links: Links) -> dict[Path, tuple[Path, ...]]:
    """Less the models that are another's link."""
    for pattern in links:
        if not any(is_meant(pattern, model) for model in models):
            raise InputError(f"'{pattern}' under [links] is none of the models. Use its file name, in quotes.")
    found = {model: tuple(named_links(model, links)) for model in models}
    linked = {path.resolve() for own in found.values() for path in own}
    if not (main := {model: own for model, own in found.items() if model.resolve() not in linked}):
        raise InputError("Every model is the link of another. Under [links], name only the main models on the left.")
    return main


def run_locally(jobs: Sequence[Job], at_a_time: int | None) -> Iterator[Outcome]:
    pool = ThreadPoolExecutor(at_a_time or os.cpu_count())
    try:
        yield from (future.result() for future in as_completed([pool.submit(run_job, job) for job in jobs]))
    finally:
        pool.shutdown(cancel_futures=True)


def run_on_cluster(jobs: Sequence[Job], scheduler: str) -> Iterator[Outcome]:
    """The workers need bim-bspo, and must see the models and the output folder under the same paths."""
    try:
        import distributed
    except ImportError:
        raise InputError('--scheduler needs Dask. Install bim-bspo with its extra: pip install ".[dask]"') from None
    try:
        client = distributed.Client(scheduler, timeout=CONNECT_TIMEOUT_S, set_as_default=False)
    except (OSError, ValueError):
        raise InputError(
            f"No Dask scheduler answers at {scheduler}. Check the address, and that it is running."
        ) from None
    with client:
        futures = {client.submit(run_job, job, pure=False): job for job in jobs}
        for future in distributed.as_completed(futures, loop=client.loop):
            try:
                yield future.result()
            except Exception as error:  # whatever befell one worker, the other models go on
                yield Outcome(futures[future], None, f"The worker failed: {type(error).__name__}: {error}")


def run_job(job: Job) -> Outcome:
    try:
        return _run(job)
    except OSError as error:
        return Outcome(job, None, f"{error.filename or job.model} cannot be used: {error.strerror}.")
    except InputError as error:
        return Outcome(job, None, str(error))


def plan_command(job: Job, config: Path) -> list[str]:
    outputs = [str(word) for kind, path in job.outputs.items() for word in (OUTPUTS[kind].option, path)]
    # -P keeps the working folder off the import path.
    return [sys.executable, "-P", "-m", str(__package__), "plan", str(job.model), "--config", str(config), *outputs]


def _run(job: Job) -> Outcome:
    stamp = job.output(".done")
    inputs = [VERSION, job.settings_toml, *map(_digest, (job.model, *job.links))]
    is_complete = stamp.exists() and all(path.exists() for path in job.outputs.values())
    is_done = is_complete and not job.force and stamp.read_bytes() == _stamp(job, inputs)
    if not is_done:
        with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
            config = Path(folder, "settings.toml")
            config.write_text(job.settings_toml, encoding="utf-8")
            ended = run_within(plan_command(job, config), job.limits)
        if ended.status not in (DONE, NOT_MET):
            return Outcome(job, None, _failure(ended, job.limits))
        write_all({stamp: _stamp(job, inputs)})
    return Outcome(job, json.loads(job.output(".json").read_bytes()), was_skipped=is_done)


def _stamp(job: Job, inputs: list[str]) -> bytes:
    """What went in and what came out. An output that was edited or damaged since is made again."""
    return json_bytes({"inputs": inputs, "outputs": [_digest(path) for path in job.outputs.values()]})


def _digest(path: Path) -> str:
    if path.is_dir():
        layers = (each for each in sorted(path.iterdir()) if each.suffix.lower() in MAP_SUFFIXES and is_input(each))
        return hashlib.sha256("".join(map(_digest, layers)).encode()).hexdigest()
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _failure(ended: Ended, limits: Limits) -> str:
    if ended.exceeded == "time":
        return f"It was stopped after {limits.time_s:g} s. Raise --timeout, or plan it alone to see what is slow."
    if ended.exceeded == "memory":
        return f"It was stopped at {limits.memory_mb:g} MB of memory. Raise --max-memory, or the setting area_size_m."
    last_line = "".join(ended.errors.strip().splitlines()[-1:])
    if ended.status == BAD_INPUT:
        return last_line.removeprefix("error: ")
    return f"The planner's process died with status {ended.status}. {last_line}".strip()
