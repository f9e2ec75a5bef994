"""Uses the installed plugin in headless QGIS, and writes what it saw to seen.json. test_qgis.py judges that.

QGIS's own Python runs it, in a folder that holds plugins/, rooms.geojson and office.ifc.
"""

import json
import os
import subprocess
import sys
from pathlib import Path
from unittest import mock

import qgis.utils
from qgis.core import (
    QgsApplication,
    QgsCoordinateReferenceSystem,
    QgsFeature,
    QgsGeometry,
    QgsLayerTreeRegistryBridge,
    QgsMapRendererSequentialJob,
    QgsMapSettings,
    QgsProcessingException,
    QgsProcessingFeedback,
    QgsProject,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import QSize
from qgis.PyQt.QtWidgets import QComboBox, QMainWindow

PLUGIN = "bim_bspo_qgis"
SINKS = dict.fromkeys(("ROOMS", "STATIONS", "LINKS", "CABLES"), "TEMPORARY_OUTPUT")


class Feedback(QgsProcessingFeedback):
    def __init__(self):
        super().__init__()
        self.warnings = []

    def pushWarning(self, text):
        self.warnings.append(text)


def start():
    """Gives Processing, and a window that stands for the desktop's."""
    QgsApplication.initQgis()
    sys.path += [str(Path(QgsApplication.pkgDataPath(), "python", "plugins")), str(Path("plugins").absolute())]
    import processing
    from processing.core.Processing import Processing

    Processing.initialize()
    qgis.utils.plugin_paths = sys.path[-1:]
    qgis.utils.updateAvailablePlugins()
    assert qgis.utils.loadPlugin(PLUGIN)
    window = QMainWindow()
    with mock.patch.object(qgis.utils, "iface", window):
        assert qgis.utils.startPlugin(PLUGIN)
    return processing, window


def table(layer):
    def plain(value):
        return value if isinstance(value, (str, int, float)) else None

    names = layer.fields().names()
    return [
        {**{name: plain(each[name]) for name in names}, "wkt": each.geometry().asWkt()} for each in layer.getFeatures()
    ]


def loaded(tool, parameters):
    """The layers of the topmost group, by name and from the top down; and what there is to see of them."""
    feedback = Feedback()
    results = processing.runAndLoadResults(f"bimbspo:{tool}", {**SINKS, **parameters}, feedback=feedback)
    group = project.layerTreeRoot().children()[0]
    layers = {node.name(): node.layer() for node in group.children()}
    return layers, {
        "group": group.name(),
        "tables": {name: table(layer) for name, layer in layers.items()},
        "systems": sorted({layer.crs().authid() for layer in layers.values()}),
        "project_system": project.crs().authid(),
        "warnings": feedback.warnings,
        "covered": results["COVERED"],
    }


def render(layers, name):
    """Gives the picture's bounds on the map."""
    settings = QgsMapSettings()
    settings.setLayers(list(layers.values()))
    settings.setDestinationCrs(project.crs())
    settings.setOutputSize(QSize(1400, 900))
    settings.setExtent(settings.fullExtent().buffered(2))
    settings.setExpressionContext(project.createExpressionContext())
    job = QgsMapRendererSequentialJob(settings)
    job.start()
    job.waitForFinished()
    job.renderedImage().save(f"{name}.png")
    shown = settings.visibleExtent()
    return [shown.xMinimum(), shown.yMinimum(), shown.xMaximum(), shown.yMaximum()]


def each_level(layers, name):
    chooser, bounds = window.findChild(QComboBox), {}
    for index in range(chooser.count()):
        chooser.activated.emit(index)
        bounds[chooser.currentText()] = render(layers, f"{name} {chooser.currentText()}")
    return bounds


def from_rooms():
    project.setCrs(QgsCoordinateReferenceSystem("EPSG:4326"))
    fields = {"LEVEL_FIELD": "Étage", "NAME_FIELD": "Nom", "ID_FIELD": "Key"}
    layers, seen = loaded("planrooms", {"INPUT": rooms, **fields, "RADIO": "wifi", "REPORT": "report.html"})
    join = {"INPUT": rooms, "FIELD": "Key", "INPUT_2": layers["Rooms"], "FIELD_2": "source_id", "METHOD": 0}
    joined = processing.run("native:joinattributestable", {**join, "PREFIX": "plan_", "OUTPUT": "memory:"})["OUTPUT"]
    first_level = window.findChild(QComboBox).currentText()
    return seen | {"joined": table(joined), "first_level": first_level, "pictures": each_level(layers, "rooms")}


def insert_in_the_top_group(*_):
    """As the desktop does, once a layer in that group is selected."""
    for group in project.layerTreeRoot().findGroups()[:1]:
        project.layerTreeRegistryBridge().setLayerInsertionPoint(QgsLayerTreeRegistryBridge.InsertionPoint(group, 0))


def from_model():
    project.clear()
    project.layerTreeRoot().addedChildren.connect(insert_in_the_top_group)
    files = {name: str(Path(f"{name.title()}.gpkg").absolute()) for name in SINKS}
    layers, seen = loaded("planmodel", {**files, "INPUT": "office.ifc", "MESH": "thread", "SETTINGS": "settings.toml"})
    return seen | {"pictures": each_level(layers, "model")}


def failure(tool, parameters):
    try:
        processing.run(f"bimbspo:{tool}", {**SINKS, **parameters}, feedback=Feedback())
    except QgsProcessingException as error:
        return str(error)
    return None


def failures():
    nowhere = QgsVectorLayer("Polygon?field=level:integer", "nowhere", "memory")
    nowhere.setCrs(QgsCoordinateReferenceSystem())
    room = QgsFeature(nowhere.fields())
    room.setGeometry(QgsGeometry.fromWkt("Polygon ((0 0, 5 0, 5 5, 0 0))"))
    nowhere.dataProvider().addFeature(room)
    seen = {
        "settings": failure("planrooms", {"INPUT": rooms, "LEVEL_FIELD": "Étage", "SETTINGS": "wrong.toml"}),
        "field": failure("planrooms", {"INPUT": rooms, "LEVEL_FIELD": "Ebene"}),
        "system": failure("planrooms", {"INPUT": nowhere}),
    }
    manifest = Path("plugins", PLUGIN, "install.json")
    kept = manifest.read_text()
    manifest.write_text(json.dumps(json.loads(kept) | {"command": [str(Path("gone", "python").absolute())]}))
    seen["command"] = failure("planmodel", {"INPUT": "office.ifc"})
    manifest.write_text(kept)
    return seen


def cancelled():
    """The user presses Cancel just after the command has started."""
    feedback, children, start_child = Feedback(), [], subprocess.Popen

    def start_and_cancel(*arguments, **options):
        children.append(start_child(*arguments, **options))
        feedback.cancel()
        return children[-1]

    with mock.patch.object(subprocess, "Popen", start_and_cancel):
        results = processing.run("bimbspo:planmodel", {**SINKS, "INPUT": "office.ifc"}, feedback=feedback)
    return {"results": sorted(results), "statuses": [child.returncode for child in children]}


def choices():
    tool = QgsApplication.processingRegistry().algorithmById("bimbspo:planrooms")
    return {name: tool.parameterDefinition(name).options() for name in ("RADIO", "MESH")}


def unloaded():
    return qgis.utils.unloadPlugin(PLUGIN) and QgsApplication.processingRegistry().providerById("bimbspo") is None


if __name__ == "__main__":
    application = QgsApplication([], True)
    processing, window = start()
    project, rooms = QgsProject.instance(), QgsVectorLayer("rooms.geojson", "Zoë's rooms")
    os.environ["PYTHONHOME"] = "/where/qgis/has/its/python"  # as on Windows
    steps = (from_rooms, from_model, failures, cancelled, choices, unloaded)
    Path("seen.json").write_text(json.dumps({step.__name__: step() for step in steps}))
    os._exit(0)  # QGIS may crash while Python frees its objects
