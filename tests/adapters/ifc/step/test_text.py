"""The scanner and the splicer. For a long fuzzing run, set HYPOTHESIS_PROFILE=fuzz."""

import re
from contextlib import suppress

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from bim_bspo import InputError
from bim_bspo.adapters.ifc.step.container import Container
from bim_bspo.adapters.ifc.step.normalise import normalise
from bim_bspo.adapters.ifc.step.references import References
from bim_bspo.adapters.ifc.step.scanner import scan, skeleton_of
from bim_bspo.adapters.ifc.step.splice import BLOCK_START, splice
from bim_bspo.adapters.ifc.step.strings import quote, unquote

HEAD = "ISO-10303-21;HEADER;FILE_SCHEMA(('IFC4'));ENDSEC;DATA;"
TRICKY = [
    "'",
    "''",
    "\\",
    "\\S\\",
    "\\X2\\",
    "/*",
    "*/",
    "ENDSEC;",
    "END-ISO-10303-21;",
    "#7=",
    "(",
    ")",
    ",",
    ";",
    "ü",
    "😀",
    "\n",
    "a",
    BLOCK_START.decode(),
]
tricky = st.lists(st.sampled_from(TRICKY), max_size=6).map("".join)
gaps = st.sampled_from(["", " ", "\n", "\r\n", "\r", "/* it's #3=X(); ENDSEC; */"])


@st.composite
def files(draw):
    ids = draw(st.lists(st.integers(1, 10**9), unique=True, max_size=6))
    entities = [f"#{each}{draw(gaps)}={draw(gaps)}IfcThing({quote(draw(tricky))},(#1,#2));" for each in ids]
    body = "".join(draw(gaps) + entity for entity in entities) + draw(gaps)
    return f"{HEAD}{body}ENDSEC;{draw(gaps)}END-ISO-10303-21;{draw(gaps)}".encode(), ids, entities


@given(tricky | st.text())
def test_any_text_survives_quoting(text):
    assert quote(text).isascii()
    assert unquote(quote(text)) == text


@pytest.mark.parametrize(
    ("literal", "text"),
    [
        (r"'B\X\FCro'", "Büro"),
        (r"'B\S\|ro'", "Büro"),
        (r"'\PE\\S\0'", "\u0410"),
        (r"'\X2\D83DDE00\X0\'", "😀"),
        (r"'C:\Users\x'", r"C:\Users\x"),
        ("'long\r\nname'", "longname"),
    ],
)
def test_spellings(literal, text):
    assert unquote(literal) == text


@given(st.lists(st.sampled_from(["'", "/*", "*/", "/", "*", "a", ";"]), max_size=14).map("".join))
def test_the_skeleton_agrees_with_a_plain_tokeniser(text):
    def blank(found):
        return " " * len(found[0]) if found[1] is None else "'" + "_" * len(found[1]) + found[2]

    assert skeleton_of(text.encode()).decode() == re.sub(r"'((?:[^']|'')*+)('?)|/\*.*?(?:\*/|\Z)", blank, text).upper()


def test_a_section_sign_does_not_end_a_string_but_a_path_does():
    assert skeleton_of(rb"('\S\' 1','C:\S\',X)") == b"('______','_____',X)"


@given(files())
def test_the_scanner_finds_each_entity(file):
    text, ids, entities = file
    step = scan(text)
    assert step.ids.tolist() == ids
    assert [text[slice(*step.span(each))].decode() for each in ids] == entities


@given(files(), tricky)
def test_a_block_goes_in_and_comes_out_without_a_trace(file, name):
    text, ids, _ = file
    step = scan(text)
    added = scan(splice(step, [f"#2000000000=NEW({quote(name)});"]))
    assert added.ids.tolist() == [*ids, 2000000000]
    assert added.text.startswith(text[: step.data_end])
    assert splice(added, deleted=[2000000000]) == text


@given(st.lists(st.integers(1, 5), min_size=1, max_size=6), st.sets(st.integers(1, 5)))
def test_unlinking_removes_just_those_references(members, going):
    def file(single, listed):
        inner = "(" + ",".join(f"#{each}" for each in listed) + ")" if listed else "$"
        return f"{HEAD}#9=REL('#1,#2',{single},{inner},#11);ENDSEC;END-ISO-10303-21;".encode()

    expected = file("$" if 1 in going else "#1", [each for each in members if each not in going])
    assert splice(scan(file("#1", members)), unlinked={9: going}) == expected


@given(files(), st.data())
def test_every_truncation_is_refused(file, data):
    text = file[0]
    with pytest.raises(InputError):
        scan(text[: data.draw(st.integers(0, skeleton_of(text).index(b"END-ISO") + 15))])


@given(
    files(),
    st.lists(
        st.tuples(st.integers(0, 400), st.integers(0, 4), st.binary(max_size=3) | tricky.map(str.encode)), max_size=4
    ),
)
def test_damage_is_refused_or_handled(file, damage):
    text = file[0]
    for start, length, patch in damage:
        start %= len(text) + 1
        text = text[:start] + patch + text[start + length :]
    with suppress(InputError):
        step = scan(Container.unpack(text, 1).text)
        normalise(step, None)
        assert not len(scan(splice(step, deleted=step.ids.tolist())).ids)


@pytest.mark.parametrize("last", [9, 2_000_000_000])
def test_references_are_followed_however_far_apart_the_numbers_are(last):
    body = f"#{last}=IFCCARTESIANPOINT((1.,2.,3.));#2=IFCPOLYLOOP((#{last},#1));#1=IFCCARTESIANPOINT((0.,0.,5.));"
    references = References(scan(f"{HEAD}{body}ENDSEC;END-ISO-10303-21;".encode()))
    corners, counts = references.children(references.places(np.array([2])))
    assert (references.points(corners).tolist(), counts.tolist()) == ([[1, 2, 3], [0, 0, 5]], [2])
    for missing in (3, last + 1):
        with pytest.raises(LookupError):
            references.places(np.array([missing]))
