"""Edits that leave every other byte of the text as it was."""

import re
from collections.abc import Collection, Mapping, Sequence

from .scanner import StepText

BLOCK_START = b"/* bim-bspo: start of the plan */"
BLOCK_END = b"/* bim-bspo: end of the plan */"

_NEWLINE = re.compile(rb"\r\n|\r|\n|")
_TOKEN = re.compile(rb"#\d+|[(),]")

Edits = dict[tuple[int, int], bytes]


def apply_edits(text: bytes | memoryview, edits: Mapping[tuple[int, int], bytes]) -> bytes:
    """Replace each span, of which none overlap."""
    view = memoryview(text)
    pieces: list[bytes | memoryview] = []
    done = 0
    for start, end in sorted(edits):
        pieces += (view[done:start], edits[start, end])
        done = end
    return b"".join([*pieces, view[done:]])


def splice(
    step: StepText,
    added: Sequence[str] = (),
    deleted: Collection[int] = (),
    unlinked: Mapping[int, Collection[int]] | None = None,
) -> bytes:
    """Delete entities and an earlier block's marks, take references out of others, and insert a new block."""
    edits: Edits = {_with_newline(step, *step.span(entity)): b"" for entity in deleted}
    for mark in (BLOCK_START, BLOCK_END):
        for found in re.finditer(re.escape(mark), step.text):
            if step.skeleton[found.start() : found.end()].isspace() and not _is_within(found.start(), edits):
                edits[_with_newline(step, *found.span())] = b""
    for entity, references in (unlinked or {}).items():
        edits |= _unlinking(step, entity, references)
    if added:
        lines = [BLOCK_START, *(line.encode("ascii") for line in added), BLOCK_END, b""]
        edits[step.data_end, step.data_end] = step.newline.join(lines)
    return apply_edits(step.text, edits)


def extract(step: StepText, kept: Mapping[int, Collection[int]]) -> bytes:
    """The text with only these entities, each less the references listed for it."""
    lines = [step.text[: step.data_start]]
    for entity, references in sorted(kept.items()):
        start, end = step.span(entity)
        edits = {
            (first - start, last - start): new for (first, last), new in _unlinking(step, entity, references).items()
        }
        lines.append(apply_edits(step.text[start:end], edits))
    return step.newline.join([*lines, step.text[step.data_end :]])


def _is_within(offset: int, edits: Edits) -> bool:
    return any(start <= offset < end for start, end in edits)


def _with_newline(step: StepText, start: int, end: int) -> tuple[int, int]:
    newline = _NEWLINE.match(step.text, end)
    return start, newline.end() if newline else end


def _unlinking(step: StepText, entity: int, references: Collection[int]) -> Edits:
    """A reference leaves a list together with a comma. On its own, or as a list's last member, it becomes $."""
    start, end = step.span(entity)
    edits: Edits = {}
    lists: list[list[re.Match[bytes]]] = []
    for token in _TOKEN.finditer(step.skeleton, start + 1, end):
        if token[0] == b"(":
            lists.append([token])
        elif lists:
            lists[-1].append(token)
        if token[0] == b")" and lists:
            tokens = lists.pop()
            members = [each for each in tokens if each[0].startswith(b"#")]
            going = [each for each in members if int(each[0][1:]) in references]
            if not lists:
                edits |= {each.span(): b"$" for each in going}
            elif going and len(going) == len(members):
                edits[tokens[0].start(), token.end()] = b"$"
            elif going:
                edits |= _out_of_list(tokens, going)
    return edits


def _out_of_list(tokens: Sequence[re.Match[bytes]], going: Sequence[re.Match[bytes]]) -> Edits:
    edits: Edits = {}
    leaving = {each.start() for each in going}
    has_kept_one = False
    for place, token in enumerate(tokens):
        if token.start() in leaving:
            edits[token.span()] = edits[tokens[place - 1 if has_kept_one else place + 1].span()] = b""
        elif token[0].startswith(b"#"):
            has_kept_one = True
    return edits
