"""A campus made of one model: copies of it side by side, in one file and one project."""

import re

import ifcopenshell
import ifcopenshell.guid
import ifcopenshell.util.unit

PITCH_M = 150.0

_TOKEN = re.compile(rb"('[^']*')|#(\d+)")
_RECORD = re.compile(rb"^#(\d+) ?=.*\n", re.MULTILINE)
_ROOT_PLACEMENT = re.compile(rb"(?<=IFCLOCALPLACEMENT\()\$")


def side_by_side_copies(text: bytes, count: int) -> bytes:
    """Each has its own site and building. The model must have one record to a line."""
    file = ifcopenshell.file.from_string(text.decode("latin-1"))
    common = {each.id() for each in file.traverse(file.by_type("IfcProject")[0])}
    common |= {each.id() for each in file.by_type("IfcRepresentationContext")}
    records = b"".join(found[0] for found in _RECORD.finditer(text) if int(found[1]) not in common)
    global_ids = {f"'{each.GlobalId}'".encode() for each in file.by_type("IfcRoot")}
    stride, pitch = max(file.entity_names()) + 4, PITCH_M / ifcopenshell.util.unit.calculate_unit_scale(file)

    def copy(number: int) -> bytes:
        def renamed(token: re.Match[bytes]) -> bytes:
            if token[1] in global_ids:
                value = (int(ifcopenshell.guid.expand(token[1][1:-1].decode()), 16) + (number << 112)) % 2**128
                return f"'{ifcopenshell.guid.compress(f'{value:032x}')}'".encode()
            return token[0] if token[1] or int(token[2]) in common else b"#%d" % (int(token[2]) + number * stride)

        point = (number + 1) * stride - 3
        shift = (
            f"#{point}=IFCCARTESIANPOINT(({number * pitch:.1f},0.,0.));\n"
            f"#{point + 1}=IFCAXIS2PLACEMENT3D(#{point},$,$);\n#{point + 2}=IFCLOCALPLACEMENT($,#{point + 1});\n"
        )
        return _ROOT_PLACEMENT.sub(b"#%d" % (point + 2), _TOKEN.sub(renamed, records)) + shift.encode()

    end = text.rindex(b"ENDSEC;")
    return b"".join([text[:end], *map(copy, range(1, count)), text[end:]])
