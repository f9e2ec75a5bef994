import pytest

from bim_bspo.adapters.outputs.pdf import fonts, text
from bim_bspo.adapters.outputs.pdf.right_to_left import LEFT_TO_RIGHT, as_drawn, isolated

# As in the Unicode standard's examples, capitals stand for right-to-left letters.
HEBREW = str.maketrans("ABCDEFGH", "".join(map(chr, range(0x5D0, 0x5D8))))


@pytest.mark.parametrize(
    ("typed", "drawn"),
    [
        ("AB 101", "101 BA"),
        ("AB (CD)", "(DC) BA"),
        ("AB (CD) 1.02", "1.02 (DC) BA"),
        ("AB [cd] 12", "12 [cd] BA"),
        ("AB cd (ef)", "cd (ef) BA"),
        ("AB ((C) < D)", "(D > (C)) BA"),
        ("ab (CD) ef", "ab (DC) ef"),
        ("ab CD (EF).", "ab (FE) DC."),
        ("AB 12 C x7", "x7 C 12 BA"),
        (f"{LEFT_TO_RIGHT}AB is cold.", "BA is cold."),
        ("ab (cd) 1", "ab (cd) 1"),
    ],
)
def test_the_order_is_that_of_the_bidirectional_algorithm(typed, drawn):
    assert as_drawn(typed.translate(HEBREW)) == drawn.translate(HEBREW)


def test_a_name_in_a_sentence_leaves_the_rest_in_place():
    name = isolated("AB (C) 2".translate(HEBREW))
    assert as_drawn(f"{name}, 3 rooms.") == "2 (C) BA, 3 rooms.".translate(HEBREW)


def test_arabic_is_joined_and_lam_and_alef_are_one():
    assert as_drawn("\u0645\u0643\u062a\u0628 (\u0661\u0662)") == "(\u0661\u0662) \ufe90\ufe98\ufedc\ufee3"
    assert as_drawn("\u0633\u064e\u0644\u0627\u0645") == "\u0645\ufefc\ufeb3"


def test_a_name_on_two_lines_starts_on_the_first():
    name = "AAAA BBBB (CCCC) 12".translate(HEBREW)
    if any("[U+" in piece for _, piece in fonts.font_runs(name)):
        pytest.skip("no installed font has this script")
    paragraph = text.words(name, 10, width := 0.7 * fonts.text_width(name, 10))
    paragraph.wrap(width, 100)
    lines = ["".join(word.text for word in line.words) for line in paragraph.blPara.lines]
    assert lines == ["BBBB AAAA".translate(HEBREW), "12 (CCCC)".translate(HEBREW)]
