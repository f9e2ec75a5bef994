"""Strings as ISO 10303-21 spells them, and as exporters really do."""

import re
from functools import lru_cache

_ESCAPE = re.compile(
    r"''|\\\\|\\X2\\(?P<utf16>(?:[0-9A-F]{4})*)(?:00)?\\X0\\|\\X4\\(?P<utf32>(?:[0-9A-F]{8})*)\\X0\\"
    r"|(?P<bytes>(?:\\X\\[0-9A-F]{2}|(?-i:\\S\\)(?:''|[ -~]))+)|(?-i:\\P(?P<page>[A-I])\\)",
    re.IGNORECASE,
)
_BYTE = re.compile(r"\\X\\([0-9A-F]{2})|\\S\\(''|.)", re.IGNORECASE)


@lru_cache(maxsize=1024)  # the names of properties come again for every room
def quote(text: str) -> str:
    """Pure ASCII that reads back as this text, whatever it holds."""
    plain = text.replace("\\", "\\\\").replace("'", "''")
    return "'" + re.sub(r"[^ -~\U00010000-\U0010ffff]+|[\U00010000-\U0010ffff]+", _spelled_out, plain) + "'"


def _spelled_out(found: re.Match[str]) -> str:
    width, encoding = ("4", "utf-32-be") if ord(found[0][0]) > 0xFFFF else ("2", "utf-16-be")
    return f"\\X{width}\\{found[0].encode(encoding, 'replace').hex().upper()}\\X0\\"


def unquote(literal: str, code_page: str | None = None) -> str:
    """The text of a quoted string. A backslash that starts no escape stands for itself.

    Some exporters escape the bytes of a national code page one by one, as if they were Latin-1. Naming
    the code page reads those too. One wraps each character in a byte-order mark and a zero byte, which are dropped.
    """
    page = "latin-1"

    def resolve(found: re.Match[str]) -> str:
        nonlocal page
        for group, encoding in (("utf16", "utf-16-be"), ("utf32", "utf-32-be")):
            if found[group] is not None:
                return bytes.fromhex(found[group]).decode(encoding, "replace").replace("\ufeff", "")
        if found["page"]:
            page = f"iso8859-{ord(found['page']) - ord('A') + 1}"
            return ""
        if found["bytes"]:
            pairs = _BYTE.findall(found["bytes"])
            return "".join(
                chr(int(code, 16)) if code else bytes([ord(low[0]) + 128]).decode(page, "replace")
                for code, low in pairs
            )
        return found[0][0]

    body = re.sub(r"[\r\n]", "", literal[1:-1])  # long lines may be folded anywhere
    text = _ESCAPE.sub(resolve, body)
    if code_page and body.isascii() and "\\X2\\" not in body:
        try:
            return text.encode("latin-1").decode(code_page)
        except UnicodeError:
            return text
    return text
