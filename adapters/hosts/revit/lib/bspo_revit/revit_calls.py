"""Every call to Revit and pyRevit. It has not been run in Revit, but is type-checked against 2022, 2024 and 2026.

It reports and obeys, and decides nothing. Keys are unique ids, which outlive a synchronisation.
"""

from __future__ import unicode_literals

from contextlib import contextmanager

import clr
from Autodesk.Revit import DB
from Autodesk.Revit.DB import ExtensibleStorage
from Autodesk.Revit.DB.Structure import StructuralType
from pyrevit import forms, revit
from System import Guid

from .elements import CEILING, FACE, FLOOR, NOTHING, ROOF, WALL, Face, FamilyType, Instance, Model
from .endings import Refusal
from .geometry import EAST, NORTH, ORIGIN, UP, plus, times

MYPY = False
if MYPY:
    from collections.abc import Iterator, Mapping, Sequence
    from typing import TypeVar

    from .geometry import Vector

    Kind = TypeVar("Kind", bound=DB.Element)

TITLE = "bim-bspo"
SCHEMA, FIELD = Guid("6f0d3c52-8b1e-4a77-9c35-b5b0e2a41d68"), "Mark"
"""Models store this schema, so it can never change."""

DEVICES = (
    DB.BuiltInCategory.OST_CommunicationDevices,
    DB.BuiltInCategory.OST_DataDevices,
    DB.BuiltInCategory.OST_ElectricalEquipment,
    DB.BuiltInCategory.OST_ElectricalFixtures,
    DB.BuiltInCategory.OST_GenericModel,
    DB.BuiltInCategory.OST_LightingDevices,
    DB.BuiltInCategory.OST_SecurityDevices,
    DB.BuiltInCategory.OST_SpecialityEquipment,
    DB.BuiltInCategory.OST_TelephoneDevices,
)
HOSTS = {
    DB.BuiltInCategory.OST_Ceilings: CEILING,
    DB.BuiltInCategory.OST_Floors: FLOOR,
    DB.BuiltInCategory.OST_Roofs: ROOF,
    DB.BuiltInCategory.OST_Walls: WALL,
}
HOSTING_BEHAVIOURS = {1: WALL, 2: FLOOR, 3: CEILING, 4: ROOF}
"""The values of FamilyHostingBehavior."""


class Revit(object):
    def __init__(self):
        # type: () -> None
        self._document = revit.doc  # type: DB.Document

    # Dialogs

    def tell(self, headline, text, details=None):
        # type: (str, str, str | None) -> None
        forms.alert(headline, title=TITLE, sub_msg=text, expanded=details, warn_icon=False)

    def ask(self, question, text):
        # type: (str, str) -> bool
        return bool(forms.alert(question, title=TITLE, sub_msg=text, yes=True, no=True, warn_icon=False))

    def choose(self, title, names):
        # type: (str, list[str]) -> str | None
        name = forms.SelectFromList.show(names, title=title)
        return "{}".format(name) if name else None

    # Reading

    def path(self):
        # type: () -> str
        return self._document.PathName

    def central_path(self):
        # type: () -> str
        central = self._document.GetWorksharingCentralModelPath() if self._document.IsWorkshared else None
        return "" if central is None else DB.ModelPathUtils.ConvertModelPathToUserVisiblePath(central)

    def models(self):
        # type: () -> list[Model]
        """The open one comes first."""
        models = [_model("", self._document.Title, self._document, ORIGIN, (EAST, NORTH, UP))]
        for link in self._all(DB.RevitLinkInstance):
            transform = link.GetTotalTransform()
            axes = [_vector(axis) for axis in (transform.BasisX, transform.BasisY, transform.BasisZ)]
            name = link.Name.partition(" : ")[0]
            models.append(_model(link.UniqueId, name, link.GetLinkDocument(), _vector(transform.Origin), axes))
        return models

    def levels(self):
        # type: () -> dict[str, float]
        return {level.UniqueId: level.ProjectElevation for level in self._all(DB.Level)}

    def family_types(self):
        # type: () -> list[FamilyType]
        symbols = [each for each in self._all(DB.FamilySymbol) if any(_is_of(each, kind) for kind in DEVICES)]
        return [each for each in map(_family_type, symbols) if each.needs]

    def marked(self):
        # type: () -> list[Instance]
        if ExtensibleStorage.Schema.Lookup(SCHEMA) is None:
            return []
        collector = DB.FilteredElementCollector(self._document).OfClass(DB.FamilyInstance)
        found = collector.WherePasses(ExtensibleStorage.ExtensibleStorageFilter(SCHEMA)).ToElements()
        return [self.instance(each.UniqueId) for each in found]

    def instance(self, key):
        # type: (str) -> Instance
        element = self._get(key, DB.FamilyInstance)
        location, family = element.Location, _family_type(element.Symbol)
        assert isinstance(location, DB.LocationPoint)
        entity, level = element.GetEntity(_schema()), self._document.GetElement(element.LevelId)
        host = "" if element.Host is None else _host(element.Host.Id, DB.ElementId.InvalidElementId)
        if element.HostFace is not None:
            host = _host(element.HostFace.ElementId, element.HostFace.LinkedElementId)
        return Instance(
            key,
            entity.Get[str](FIELD) if entity.IsValid() else "",
            family,
            _vector(location.Point),
            _vector(element.GetTransform().BasisZ if family.needs == FACE else element.FacingOrientation),
            host,
            "" if level is None else level.UniqueId,
            {name: parameter.AsString() or "" for name, parameter in _text_parameters(element).items()},
            element.Pinned,
            element.GroupId != DB.ElementId.InvalidElementId,
        )

    def may_edit(self, key):
        # type: (str) -> bool
        if not self._document.IsWorkshared:
            return True
        element_id = self._document.GetElement(key).Id
        # Not GetCheckoutStatus, of whose two overloads IronPython may pick the one that returns a pair.
        owner = DB.WorksharingUtils.GetWorksharingTooltipInfo(self._document, element_id).Owner
        status = DB.WorksharingUtils.GetModelUpdatesStatus(self._document, element_id)
        is_current = status in (DB.ModelUpdatesStatus.CurrentWithCentral, DB.ModelUpdatesStatus.NotYetInCentral)
        return is_current and (not owner or owner.lower() == self._document.Application.Username.lower())

    # Exporting

    def export(self, key, folder, name, settings, left_out):
        # type: (str, str, str, Mapping[str, str], Sequence[str]) -> bool
        options = DB.IFCExportOptions()
        options.FileVersion = DB.IFCVersion.IFC4RV
        options.ExportBaseQuantities = True  # which hold the widths of a wall's layers
        for option, value in settings.items():
            options.AddOption(option, value)
        if key:
            return _export_link(self._get(key, DB.RevitLinkInstance).GetLinkDocument(), folder, name, options)
        with self._started("Export for bim-bspo"):  # the exporter needs a transaction, which is rolled back
            for each in left_out:
                if self._document.GetElement(each).Pinned:
                    self._document.GetElement(each).Pinned = False
                self.delete(each)
            self._document.Regenerate()
            return self._document.Export(folder, name, options)

    # Changing

    @contextmanager
    def transaction(self, name):
        # type: (str) -> Iterator[None]
        with self._started(name) as transaction:
            yield
            # Without this, Commit may return before the user has answered Revit's own dialog.
            options = transaction.GetFailureHandlingOptions().SetForcedModalHandling(True)
            if transaction.Commit(options) != DB.TransactionStatus.Committed:
                raise Refusal("Revit did not accept the changes.", "Mend what its own message named, and try again.")

    @contextmanager
    def searching(self):
        # type: () -> Iterator[None]
        """For `faces_along`, within a transaction. Rays meet only what a view shows, so they get one of their own."""
        kinds = [each for each in self._all(DB.ViewFamilyType) if each.ViewFamily == DB.ViewFamily.ThreeDimensional]
        view = DB.View3D.CreateIsometric(self._document, kinds[0].Id)
        view.ViewTemplateId = DB.ElementId.InvalidElementId
        view.IsSectionBoxActive = False
        self._document.Regenerate()
        self._rays = DB.ReferenceIntersector(view)
        self._rays.TargetType = DB.FindReferenceTarget.Face
        self._rays.FindReferencesInRevitLinks = True
        self._references = []  # type: list[DB.Reference]
        yield
        self._document.Delete(view.Id)

    def faces_along(self, start, direction):
        # type: (Vector, Vector) -> list[Face]
        hits = self._rays.Find(_xyz(start), _xyz(direction))
        return [self._face(hit.GetReference(), plus(start, times(direction, hit.Proximity))) for hit in hits]

    def place_free(self, family, point, level):
        # type: (str, Vector, str) -> str
        symbol, on_level, plain = self._symbol(family), self._get(level, DB.Level), StructuralType.NonStructural
        return self._new(self._document.Create.NewFamilyInstance(_xyz(point), symbol, on_level, plain))

    def place_in_host(self, family, face, level):
        # type: (str, Face, str) -> str
        symbol, plain = self._symbol(family), StructuralType.NonStructural
        host, on_level = self._document.GetElement(self._references[int(face.key)]), self._get(level, DB.Level)
        return self._new(self._document.Create.NewFamilyInstance(_xyz(face.point), symbol, host, on_level, plain))

    def place_on_face(self, family, face, sideways, level):
        # type: (str, Face, Vector, str) -> str
        reference, symbol = self._references[int(face.key)], self._symbol(family)
        if face.is_linked:
            link = self._document.GetElement(reference.ElementId)
            assert isinstance(link, DB.RevitLinkInstance)
            reference = reference.CreateReferenceInLink().CreateLinkReference(link)
        element = self._document.Create.NewFamilyInstance(reference, _xyz(face.point), _xyz(sideways), symbol)
        schedule_level = element.get_Parameter(DB.BuiltInParameter.INSTANCE_SCHEDULE_ONLY_LEVEL_PARAM)
        if schedule_level is not None and not schedule_level.IsReadOnly:
            schedule_level.Set(self._get(level, DB.Level).Id)
        return self._new(element)

    def move(self, key, by):
        # type: (str, Vector) -> None
        DB.ElementTransformUtils.MoveElement(self._document, self._document.GetElement(key).Id, _xyz(by))
        self._document.Regenerate()

    def turn(self, key, angle_rad):
        # type: (str, float) -> None
        axis = DB.Line.CreateUnbound(_xyz(self.instance(key).point), DB.XYZ.BasisZ)
        DB.ElementTransformUtils.RotateElement(self._document, self._document.GetElement(key).Id, axis, angle_rad)
        self._document.Regenerate()

    def flip(self, key):
        # type: (str) -> None
        self._get(key, DB.FamilyInstance).flipFacing()
        self._document.Regenerate()

    def write(self, key, mark, texts):
        # type: (str, str, Mapping[str, str]) -> None
        element, entity = self._document.GetElement(key), ExtensibleStorage.Entity(_schema())
        entity.Set[str](FIELD, mark)
        element.SetEntity(entity)
        for name, parameter in _text_parameters(element).items():
            parameter.Set(texts[name])

    def delete(self, key):
        # type: (str) -> None
        self._document.Delete(self._document.GetElement(key).Id)

    def _all(self, kind):
        # type: (type[Kind]) -> list[Kind]
        found = DB.FilteredElementCollector(self._document).OfClass(kind).ToElements()
        return [each for each in found if isinstance(each, kind)]

    def _get(self, key, kind):
        # type: (str, type[Kind]) -> Kind
        element = self._document.GetElement(key)
        assert isinstance(element, kind)
        return element

    @contextmanager
    def _started(self, name):
        # type: (str) -> Iterator[DB.Transaction]
        transaction = DB.Transaction(self._document, name)
        transaction.Start()
        try:
            yield transaction
        finally:
            if transaction.GetStatus() == DB.TransactionStatus.Started:
                transaction.RollBack()

    def _symbol(self, key):
        # type: (str) -> DB.FamilySymbol
        symbol = self._get(key, DB.FamilySymbol)
        if not symbol.IsActive:
            symbol.Activate()
            self._document.Regenerate()
        return symbol

    def _new(self, element):
        # type: (DB.FamilyInstance) -> str
        self._document.Regenerate()
        return element.UniqueId

    def _face(self, reference, point):
        # type: (DB.Reference, Vector) -> Face
        host = _host(reference.ElementId, reference.LinkedElementId)
        element = owner = self._document.GetElement(reference.ElementId)
        if isinstance(owner, DB.RevitLinkInstance):
            element = owner.GetLinkDocument().GetElement(reference.LinkedElementId)
        self._references.append(reference)
        kinds = [kind for category, kind in HOSTS.items() if _is_of(element, category)]
        is_demolished = bool(kinds) and element.DemolishedPhaseId != DB.ElementId.InvalidElementId
        key = "{}".format(len(self._references) - 1)
        return Face(key, host, kinds[0] if kinds else None, point, element is not owner, is_demolished)


def _export_link(document, folder, name, options):
    # type: (DB.Document, str, str, DB.IFCExportOptions) -> bool
    """A link can have no transaction, and Autodesk's dialog uses this scope instead. The stubs lack its library."""
    clr.AddReference("RevitAPIIFC")
    from Autodesk.Revit.DB.IFC import IFCLinkDocumentExportScope  # type: ignore[attr-defined]

    scope = IFCLinkDocumentExportScope(document)
    try:
        return document.Export(folder, name, options)
    finally:
        scope.Dispose()


def _model(key, name, document, origin, axes):
    # type: (str, str, DB.Document | None, Vector, Sequence[Vector]) -> Model
    if document is None:
        return Model(key, name, False, 0, 0, origin, axes)
    found = DB.FilteredElementCollector(document).OfClass(DB.SpatialElement).ToElements()
    enclosed = [each for each in found if isinstance(each, DB.SpatialElement) and each.Area > 0]
    rooms = sum(_is_of(each, DB.BuiltInCategory.OST_Rooms) for each in enclosed)
    spaces = sum(_is_of(each, DB.BuiltInCategory.OST_MEPSpaces) for each in enclosed)
    return Model(key, name, True, rooms, spaces, origin, axes)


def _family_type(symbol):
    # type: (DB.FamilySymbol) -> FamilyType
    """What it needs is empty if a point is not enough to place it."""
    family, needs = symbol.Family, ""
    if family.FamilyPlacementType == DB.FamilyPlacementType.WorkPlaneBased:
        needs = FACE
    elif family.FamilyPlacementType == DB.FamilyPlacementType.OneLevelBased and not family.IsInPlace:
        needs = NOTHING
    elif family.FamilyPlacementType == DB.FamilyPlacementType.OneLevelBasedHosted:
        behaviour = family.get_Parameter(DB.BuiltInParameter.FAMILY_HOSTING_BEHAVIOR).AsInteger()
        needs = HOSTING_BEHAVIOURS.get(behaviour, "")
    name = symbol.get_Parameter(DB.BuiltInParameter.SYMBOL_NAME_PARAM).AsString()  # IronPython cannot read its Name
    return FamilyType(symbol.UniqueId, "{}: {}".format(symbol.FamilyName, name), needs)


def _text_parameters(element):
    # type: (DB.Element) -> dict[str, DB.Parameter]
    found = {name: element.LookupParameter(name) for name in ("StationId", "StationRole", "StationChannel")}
    found["Mark"] = element.get_Parameter(DB.BuiltInParameter.ALL_MODEL_MARK)
    found["Comments"] = element.get_Parameter(DB.BuiltInParameter.ALL_MODEL_INSTANCE_COMMENTS)
    return {
        name: each
        for name, each in found.items()
        if each is not None and not each.IsReadOnly and each.StorageType == DB.StorageType.String
    }


def _schema():
    # type: () -> ExtensibleStorage.Schema
    if ExtensibleStorage.Schema.Lookup(SCHEMA) is None:
        builder = ExtensibleStorage.SchemaBuilder(SCHEMA)
        builder.SetSchemaName("BimBspoStation")
        builder.AddSimpleField(FIELD, str)
        builder.Finish()
    return ExtensibleStorage.Schema.Lookup(SCHEMA)


def _is_of(element, category):
    # type: (DB.Element | None, DB.BuiltInCategory) -> bool
    return element is not None and element.Category is not None and element.Category.Id == DB.ElementId(category)


def _host(element_id, linked_id):
    # type: (DB.ElementId, DB.ElementId) -> str
    return element_id.ToString() + "/" + linked_id.ToString()


def _xyz(vector):
    # type: (Vector) -> DB.XYZ
    return DB.XYZ(vector[0], vector[1], vector[2])


def _vector(xyz):
    # type: (DB.XYZ) -> Vector
    return [xyz.X, xyz.Y, xyz.Z]
