"""Which code page a file's names are in, where they are not Unicode and the user has named none."""

import re
from collections.abc import Sequence

PAGE_NAMES = {"cp1252": "Western European (cp1252)", "mac_roman": "Mac Roman (mac_roman)", "cp932": "Japanese (cp932)"}

_WORD = re.compile(r"[^\x00-@\[-`{-\x7f]+")  # letters and all beyond ASCII; as a range, that is slow to compile


def likeliest_page(names: Sequence[bytes]) -> str:
    """UTF-8 if it fits, or else the one of `PAGE_NAMES` in which the fewest words look wrong."""
    raw = b" ".join(names)
    try:
        raw.decode("utf-8")
    except UnicodeDecodeError:
        if _are_japanese(names):
            return "cp932"
        if len(re.findall(rb"[\x80-\xff]{4}", raw)) > len(re.findall(rb"[A-Za-z][\x80-\xff][A-Za-z]", raw)):
            return "cp1252"  # another script, of which neither page makes sense
        return min(("cp1252", "mac_roman"), key=lambda page: _odd_words(raw.decode(page, "replace")))
    return "utf-8"


def _are_japanese(names: Sequence[bytes]) -> bool:
    """A few may be in something else, as a path in the header often is."""
    texts = [name.decode("cp932", "replace") for name in names]
    whole = [text for text in texts if "\ufffd" not in text]
    return len(whole) > 0.75 * len(texts) and any(re.search("[\u3041-\u30fa]{2}", text) for text in whole)


def _odd_words(text: str) -> int:
    return sum(map(_is_odd, (word for word in _WORD.findall(text) if not word.isascii())))


def _is_odd(word: str) -> bool:
    """As "BŸro" and "f…r" are. A dash or a sign may stand alone, and a letter hardly does."""
    if len(word) == 1:
        return word == "\ufffd" or (word.isalpha() and word not in "àØøé")
    letters = word.strip("\u201c\u201d\u201e\u00ab\u00bb²³°®").replace("\u2019", "")
    return not letters.isalpha() or not (letters.isupper() or letters[1:].islower() or letters.isascii())
