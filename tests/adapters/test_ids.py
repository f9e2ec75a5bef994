import ifcopenshell
import pytest
from support import ROOT, SAMPLE, opened, small_office

IDS = ROOT / "adapters" / "ready_to_plan.ids"


def test_the_ids_passes_the_sample_and_fails_what_is_missing():
    ids = pytest.importorskip("ifctester.ids")

    def failures(file):
        specifications = ids.open(str(IDS), validate=True)
        specifications.validate(file)
        return [each.name for each in specifications.specifications if not each.status]

    assert (
        failures(ifcopenshell.open(SAMPLE))
        == failures(ifcopenshell.open(SAMPLE.with_name("office_ifc2x3_feet.ifc")))
        == []
    )
    file = opened(small_office()).file
    file.by_type("IfcSpace")[0].Representation = None
    file.remove(file.by_type("IfcWall")[0].HasAssociations[0])
    assert failures(file) == ["Rooms have a number, a name, a shape and a storey", "Walls have a material"]
