"""What is wrapped around a model's text: a zip, or a wide encoding. The output gets the same wrapping."""

import copy
import io
import re
import zipfile
from dataclasses import dataclass
from pathlib import PurePosixPath

from bim_bspo.errors import InputError

from ...files.reading import read_member, require_unzipped_size, wide_encoding

_NOT_STEP = (
    (rb"\xd0\xcf\x11\xe0", "it is a Revit project or another Windows document. In Revit, use File > Export > IFC."),
    (
        rb"version https://git-lfs",
        "it is a Git LFS pointer, not the model. Run `git lfs pull`, or download the real file.",
    ),
    (rb"(?is)\s*<(?!!doctype html|html).*ifc", "it is ifcXML, which is not supported. Export it as .ifc or .ifczip."),
    (rb"(?i)\s*<(!doctype html|html)", "it is a web page, not the model. Download the file itself."),
    (rb"\s*[{\[]", "it is JSON, not IFC. Name GIS rooms .geojson, and give a scenario to `solve`."),
    (rb"\x1f\x8b", "it is compressed with gzip. Unpack it first."),
)


@dataclass(frozen=True, repr=False)
class Container:
    text: bytes
    """In the file's own encoding if that leaves ASCII as it is, and otherwise in UTF-8."""
    wide_encoding: str | None = None
    archive: bytes | None = None
    member: str = "model.ifc"

    @classmethod
    def unpack(cls, data: bytes, most_unzipped_mb: float) -> "Container":
        archive, member = None, cls.member
        if data.startswith((b"PK\x03\x04", b"PK\x05\x06")):
            archive, (member, data) = data, _unzipped(data, most_unzipped_mb)
        if wide := wide_encoding(data):
            try:
                data = data.decode(wide, "surrogatepass").encode("utf-8", "surrogatepass")
            except UnicodeError:
                raise InputError(f"it is cut short or damaged: not valid {wide}. Export or copy it again.") from None
        _require_step(data[:4096].removeprefix(b"\xef\xbb\xbf"))
        return cls(data, wide, archive, member)

    def pack(self, text: bytes, zipped: bool) -> bytes:
        if self.wide_encoding:
            text = text.decode("utf-8", "surrogatepass").encode(self.wide_encoding, "surrogatepass")
        if not zipped:
            return text
        packed = io.BytesIO()
        with zipfile.ZipFile(packed, "w") as target:
            if self.archive is None:
                target.writestr(zipfile.ZipInfo(self.member), text, zipfile.ZIP_DEFLATED)
            else:
                with zipfile.ZipFile(io.BytesIO(self.archive)) as source:
                    target.comment = source.comment
                    for entry in source.infolist():
                        target.writestr(
                            copy.copy(entry), text if entry.filename == self.member else read_member(source, entry)
                        )
        return packed.getvalue()


def _require_step(head: bytes) -> None:
    if not head.strip():
        raise InputError("the file is empty. Export or copy the model again.")
    for signature, problem in _NOT_STEP:
        if re.match(signature, head):
            raise InputError(problem)
    if b"ISO-10303-21" not in head.upper():
        raise InputError(
            "it is not an IFC file, which starts with ISO-10303-21. Export the model as IFC 2x3, 4 or 4.3."
        )


def _unzipped(data: bytes, most_mb: float) -> tuple[str, bytes]:
    try:
        archive = zipfile.ZipFile(io.BytesIO(data))
    except (zipfile.BadZipFile, NotImplementedError, ValueError):
        raise InputError("the zip is cut short or damaged. Copy or download it again.") from None
    with archive:
        require_unzipped_size(archive, most_mb)
        models = [entry for entry in archive.infolist() if _is_model(PurePosixPath(entry.filename.replace("\\", "/")))]
        if not models:
            raise InputError("the zip holds no .ifc file (ifcXML is not supported). Export the model as IFC.")
        if len(models) > 1:
            names = ", ".join(entry.filename for entry in models[:5])
            raise InputError(
                f"the zip holds {len(models)} models ({names}).",
                cure="Unzip it and name one; add the others with {linked}.",
            )
        return models[0].filename, read_member(archive, models[0])


def _is_model(name: PurePosixPath) -> bool:
    return name.suffix.lower() == ".ifc" and "__MACOSX" not in name.parts and not name.name.startswith("._")
