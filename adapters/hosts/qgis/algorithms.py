"""The two tools. They differ only in what they hand to the command."""

from __future__ import annotations

import json
import re
import tempfile
from pathlib import Path
from typing import Any, NamedTuple

from qgis.core import (
    QgsProcessing,
    QgsProcessingAlgorithm,
    QgsProcessingException,
    QgsProcessingOutputBoolean,
    QgsProcessingParameterEnum,
    QgsProcessingParameterFeatureSink,
    QgsProcessingParameterFeatureSource,
    QgsProcessingParameterField,
    QgsProcessingParameterFile,
    QgsProcessingParameterFileDestination,
)

from . import command
from .display import display_when_loaded
from .layers import LAYERS, empty_layer, features_of, fields_of, projected_crs
from .rooms import Fields, SourceIds, write_rooms

Json = dict[str, Any]

DEFAULT = "default"
RADIOS = ("802.15.4", "ble", "lorawan", "lorawan-us915", "enocean", "enocean-902", "wifi")
MESHES = ("none", "thread", "zigbee")

_SOURCE_TYPES = {
    "Point": QgsProcessing.SourceType.TypeVectorPoint,
    "LineString": QgsProcessing.SourceType.TypeVectorLine,
    "MultiPolygon": QgsProcessing.SourceType.TypeVectorPolygon,
}
_HELP = (
    "<p>The radio is 802.15.4 and every station has a cable, unless you or the settings file choose otherwise. "
    "In a mesh, only the gateways have a cable.</p>"
    "<p>The layers show one level at a time. Choose it in the bim-bspo toolbar. Read the log for doubts.</p>"
)


class _Input(NamedTuple):
    argument: str
    name: str
    crs: Any = None
    ids: SourceIds | None = None


class _Plan(QgsProcessingAlgorithm):
    def add_inputs(self) -> None:
        raise NotImplementedError

    def prepared(self, parameters: Json, folder: Path, context: Any, feedback: Any) -> _Input:
        raise NotImplementedError

    def createInstance(self) -> _Plan:
        return type(self)()

    def initAlgorithm(self, configuration: Any = None) -> None:
        self.add_inputs()
        for name, title, choices in (("RADIO", "Radio", RADIOS), ("MESH", "Mesh", MESHES)):
            options = [DEFAULT, *choices]
            self.addParameter(
                QgsProcessingParameterEnum(name, title, options, defaultValue=DEFAULT, usesStaticStrings=True)
            )
        self.addParameter(QgsProcessingParameterFile("SETTINGS", "Settings file", extension="toml", optional=True))
        for layer in LAYERS:
            self.addParameter(
                QgsProcessingParameterFeatureSink(layer.parameter, layer.title, _SOURCE_TYPES[layer.geometry])
            )
        for name, title, pattern in (
            ("REPORT", "Report", "HTML files (*.html)"),
            ("PLANNED_MODEL", "Model with stations", "IFC files (*.ifc)"),
        ):
            self.addParameter(
                QgsProcessingParameterFileDestination(name, title, pattern, optional=True, createByDefault=False)
            )
        self.addOutput(QgsProcessingOutputBoolean("COVERED", "The whole building is covered"))

    def processAlgorithm(self, parameters: Json, context: Any, feedback: Any) -> Json:
        files = {name: self.parameterAsFileOutput(parameters, name, context) for name in ("REPORT", "PLANNED_MODEL")}
        with tempfile.TemporaryDirectory(prefix="bim-bspo-") as temporary:
            folder = Path(temporary)
            given = self.prepared(parameters, folder, context, feedback)
            outputs = ["--json", "out.bspo.json", "--geojson", "out.bspo.geojson"]
            # With no name of ours, the command would write a model beside the user's.
            outputs += ["--output", _absolute(files["PLANNED_MODEL"]) or "out.bspo.ifc"]
            arguments = ["plan", given.argument, *outputs, *self._options(parameters, files["REPORT"], context)]
            feedback.setProgressText("Planning. The first plan after an install takes a minute or two longer.")
            if feedback.isCanceled() or not command.run(arguments, folder, feedback):
                return {}
            result = json.loads((folder / "out.bspo.json").read_bytes())
            features = json.loads((folder / "out.bspo.geojson").read_bytes())["features"]
        sinks = self._filled(parameters, features, given, context)
        display_when_loaded(sinks, given.name, _told(result, feedback), context)
        is_covered = result["covered"] and result["serves_whole_building"]
        return {**sinks, **{name: path for name, path in files.items() if path}, "COVERED": is_covered}

    def _options(self, parameters: Json, report: str, context: Any) -> list[str]:
        values = {
            "--radio": self.parameterAsEnumString(parameters, "RADIO", context),
            "--mesh": self.parameterAsEnumString(parameters, "MESH", context),
            "--config": _absolute(self.parameterAsFile(parameters, "SETTINGS", context)),
            "--report": _absolute(report),
        }
        return [word for option, value in values.items() if value not in ("", DEFAULT) for word in (option, value)]

    def _filled(self, parameters: Json, features: list[Json], given: _Input, context: Any) -> dict[str, str]:
        crs, sinks = projected_crs(given.crs, features), {}
        for layer in LAYERS:
            fields, shape = fields_of(layer, given.ids), empty_layer(layer).wkbType()
            sink, sinks[layer.parameter] = self.parameterAsSink(
                parameters, layer.parameter, context, fields, shape, crs
            )
            if sink is None:
                raise QgsProcessingException(self.invalidSinkError(parameters, layer.parameter))
            if not all(map(sink.addFeature, features_of(layer, features, given.ids, crs, context))):
                raise QgsProcessingException(f"The layer {layer.title} cannot be written: {sink.lastError()}")
        return sinks


class PlanFromRooms(_Plan):
    def name(self) -> str:
        return "planrooms"

    def displayName(self) -> str:
        return "Plan from rooms"

    def shortHelpString(self) -> str:
        return (
            "<p>Places wireless base stations so that a sensor in every room is heard. Each polygon is a room. "
            "A map has no walls, so the plan rests on distance and floors alone.</p>"
            "<p>A level is a number, or a list such as 0;1. The fields height, elevation and number are read too, "
            "in metres, and so are OpenStreetMap's indoor tags. Results join back to your layer by source_id.</p>"
            + _HELP
        )

    def add_inputs(self) -> None:
        self.addParameter(QgsProcessingParameterFeatureSource("INPUT", "Rooms", [_SOURCE_TYPES["MultiPolygon"]]))
        for name, title in (("LEVEL", "Level field"), ("NAME", "Name field"), ("ID", "Id field")):
            field = QgsProcessingParameterField(f"{name}_FIELD", title, None, "INPUT", optional=True)
            field.setGuiDefaultValueOverride(name.lower())
            self.addParameter(field)

    def prepared(self, parameters: Json, folder: Path, context: Any, feedback: Any) -> _Input:
        source = self.parameterAsSource(parameters, "INPUT", context)
        if source is None:
            raise QgsProcessingException(self.invalidSourceError(parameters, "INPUT"))
        names = (self.parameterAsString(parameters, f"{each}_FIELD", context) for each in ("LEVEL", "NAME", "ID"))
        # The command names its input in the report and in its messages.
        stem = re.sub(r"\W+", "_", source.sourceName())[:50]
        target = folder / f"layer_{stem}.geojson"
        ids = write_rooms(source, Fields(*names), target, context, feedback)
        return _Input(target.name, source.sourceName(), source.sourceCrs(), ids)


class PlanFromModel(_Plan):
    def name(self) -> str:
        return "planmodel"

    def displayName(self) -> str:
        return "Plan from an IFC model"

    def shortHelpString(self) -> str:
        return (
            "<p>Places wireless base stations in a building model, with its walls and ceilings, and puts the plan on "
            "the map. The model needs a map conversion, or else its site's latitude and longitude. It is not changed."
            "</p>" + _HELP
        )

    def add_inputs(self) -> None:
        pattern = "IFC models (*.ifc *.ifczip *.IFC)"
        self.addParameter(QgsProcessingParameterFile("INPUT", "Georeferenced model", fileFilter=pattern))

    def prepared(self, parameters: Json, folder: Path, context: Any, feedback: Any) -> _Input:
        path = self.parameterAsFile(parameters, "INPUT", context)
        return _Input(_absolute(path), Path(path).stem)


def _absolute(path: str) -> str:
    return path and str(Path(path).absolute())


def _told(result: Json, feedback: Any) -> list[str]:
    """Writes the findings and warnings to the log, and gives those that should not be missed."""
    doubts = [check["message"] for check in result["checks"] if check["severity"] == "doubt"]
    problems = []
    for finding in result["findings"]:
        text = f"{finding['topic']}: {finding['figure']}. {finding['detail']}"
        if finding["is_problem"]:
            problems.append(text)
        (feedback.pushWarning if finding["is_problem"] else feedback.pushInfo)(text)
    for warning in result["warnings"]:
        feedback.pushWarning(f"Doubt: {warning}" if warning in doubts else warning)
    return [*problems, *doubts]
