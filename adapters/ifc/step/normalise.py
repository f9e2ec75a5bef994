"""A copy of the text that the parser reads without loss. The original is never changed."""

import re
from typing import NamedTuple

import numpy as np

from bim_bspo.errors import InputError
from bim_bspo.messages import Message

from .code_pages import PAGE_NAMES, likeliest_page
from .scanner import StepText, line_number
from .splice import apply_edits
from .strings import quote, unquote

_SCHEMA = re.compile(rb"FILE_SCHEMA\s*\(\s*\(\s*'(_*)'")
_PARSED_AS = {r"IFC2X3(_\w+)?": "IFC2X3", r"IFC4(_\w+)?": "IFC4", r"IFC4X[123](_\w+)?": "IFC4X3_ADD2"}
_CONTROL_CODE = re.compile(rb"\\X\\[89][0-9A-F]", re.IGNORECASE)
_NOT_A_NUMBER = re.compile(rb"[-+]?1\.#[A-Z]+\d*")


class Normalised(NamedTuple):
    text: bytes
    warnings: list[str]


def normalise(step: StepText, code_page: str | None) -> Normalised:
    """Upper-case keywords, no comments or mark, standard escapes in all strings, and a schema name that opens.

    The skeleton is most of that already, so the strings are put back into it.
    """
    start, end = step.skeleton.find(b"ISO-10303-21"), step.data_end
    bones = np.frombuffer(step.skeleton, dtype=np.uint8)
    chars, (offsets, letters) = bones.copy(), step.strings
    chars[offsets] = letters
    odd = offsets[((letters < 32) | (letters > 126) | (letters == ord("\\"))) & (offsets < end)]
    quotes = np.flatnonzero(bones[:end] == ord("'"))
    opening = np.unique(quotes.searchsorted(odd[odd > start])) - 1
    spans = list(zip(quotes[opening].tolist(), (quotes[opening + 1] + 1).tolist(), strict=True))
    literals = {step.text[first:last] for first, last in spans}
    encoding, warnings = _encoding(literals, code_page)
    if code_page is None and (code_page := _page_of_escapes(literals)) and code_page != "utf-8":
        warnings = warnings or [_guessed(code_page)]
    respelled = {each: quote(unquote(each.decode(encoding, "replace"), code_page)).encode() for each in literals}
    edits = {(first, last): respelled[step.text[first:last]] for first, last in spans}
    edits |= {(0, max(start, 0)): b"", (end, len(chars)): b"ENDSEC;\nEND-ISO-10303-21;\n"}
    span, schema = _schema(step)
    edits[span] = quote(schema).encode()
    if (bones[step.marks - 1] == ord(".")).any():
        edits |= _unset_non_numbers(step)
    return Normalised(apply_edits(chars.data, edits), warnings)


def _encoding(literals: set[bytes], code_page: str | None) -> tuple[str, list[str]]:
    raw = b"".join(literal for literal in literals if not literal.isascii())
    try:
        raw.decode(code_page or "utf-8")
    except UnicodeDecodeError:
        if code_page:
            raise InputError(f"its names are not in {code_page}.", cure="Correct {encoding}, or remove it.") from None
        page = likeliest_page([literal for literal in literals if not literal.isascii()])
        return page, [_guessed(page)]
    return code_page or "utf-8", []


def _page_of_escapes(literals: set[bytes]) -> str | None:
    """Escaped bytes stand for Latin-1. One that is a control code there shows that they are of another page."""
    escaped = [each for each in literals if each.isascii() and b"\\" in each and b"\\X2\\" not in each]
    if not any(map(_CONTROL_CODE.search, escaped)):
        return None
    return likeliest_page([unquote(each.decode()).encode("latin-1", "ignore") for each in escaped])


def _guessed(page: str) -> Message:
    return Message(
        f"The model's names are not Unicode, and were read as {PAGE_NAMES[page]}.",
        'If they look wrong, set {encoding} to their code page, such as "shift_jis".',
    )


def _schema(step: StepText) -> tuple[tuple[int, int], str]:
    found = _SCHEMA.search(step.skeleton, 0, step.data_start)
    if not found:
        raise InputError("its header names no schema (FILE_SCHEMA). Export the model again.")
    declared = step.text[found.start(1) : found.end(1)].decode("ascii", "replace").strip().upper()
    for spelling, schema in _PARSED_AS.items():
        if re.fullmatch(spelling, declared):
            return (found.start(1) - 1, found.end(1) + 1), schema
    raise InputError(f"the schema {declared[:60]} is not supported. Export the model as IFC 2x3, IFC4 or IFC 4.3.")


def _unset_non_numbers(step: StepText) -> dict[tuple[int, int], bytes]:
    """Old Windows exporters print -1.#IND. In a property that is harmless; in geometry nothing can mend it."""
    edits = {}
    for found in _NOT_A_NUMBER.finditer(step.skeleton, step.data_start, step.data_end):
        if not step.type_at(found.start()).startswith(("IFCPROPERTY", "IFCQUANTITY", "IFCSURFACESTYLE", "IFCCOLOUR")):
            raise InputError(
                f"line {line_number(step.text, found.start())} holds {found[0].decode()}, which is not a number. "
                "Mend that element in the authoring tool, and export again."
            )
        edits[found.span()] = b"$"
    return edits
