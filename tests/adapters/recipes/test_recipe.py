import pytest
from support import ROOT, opened, small_office

from bim_bspo.adapters import register_ifcpatch_recipe


@pytest.mark.parametrize("by_environment", [False, True])
def test_the_recipe_runs_through_ifcpatch(by_environment, monkeypatch):
    ifcpatch = pytest.importorskip("ifcpatch")
    if by_environment:
        monkeypatch.setenv("IFCPATCH_RECIPE_DIR", str(ROOT / "adapters" / "recipes"))
    else:
        register_ifcpatch_recipe()
    file = opened(small_office()).file
    output = ifcpatch.execute(
        {"file": file, "recipe": "PlaceBaseStations", "arguments": ["2" if by_environment else 2]}
    )
    assert [len(each.by_type("IfcCommunicationsAppliance")) for each in (file, output)] == [0, 2]
