"""IfcPatch loads this file by its path, outside the package, so its imports are absolute."""

import logging
from pathlib import Path

import ifcopenshell

from bim_bspo import Settings, plan
from bim_bspo.adapters.ifc.model import open_model, parse_model
from bim_bspo.adapters.ifc.reading.memory import read_memory
from bim_bspo.adapters.ifc.reading.reader import read_ifc
from bim_bspo.adapters.ifc.writing.writer import annotated_text
from bim_bspo.adapters.inputs.settings import read_given
from bim_bspo.remembered import resumed


class Patcher:
    def __init__(
        self, file: ifcopenshell.file, logger: logging.Logger | None = None, stations: int | str = 0, config: str = ""
    ) -> None:
        """Place wireless base stations on the model's ceilings. The result is a new model.

        :param stations: How many. 0 asks for the fewest that cover every room.
        :param config: The path of a bim-bspo settings file.

        Example:

        .. code:: python

            ifcpatch.execute({"file": model, "recipe": "PlaceBaseStations", "arguments": [4]})
        """
        self.file = file
        self.logger = logger or logging.getLogger("IFCPatch")
        self.given = read_given(Path(config)) if config else {}
        # IfcPatch's command line passes every argument as text.
        if count := int(stations) if isinstance(stations, str) and stations.isdecimal() else stations:
            self.given["stations"] = count
        self.settings = Settings(**self.given)

    def patch(self) -> None:
        model = open_model(self.file, self.settings)
        self.settings, messages = resumed(read_memory(model).settings, self.given, "the model")
        result = plan(read_ifc(model, settings=self.settings), self.settings)
        for warning in (*messages, *result.warnings):
            self.logger.warning(warning)
        if not result.covered:
            lost = [area.name for area in result.areas if not area.covered]
            self.logger.warning("Not covered: %s", ", ".join(lost) or "pockets of floor")
        self.file_patched = parse_model(annotated_text(result, model), model.name, self.settings).file
