import ifcopenshell
from ifcopenshell.util.pset import get_template
from support import save, small_office

VIEWS = {"IFC2X3": "CoordinationView_V2.0", "IFC4": "DesignTransferView_V1.0", "IFC4X3_ADD2": "ReferenceView"}


def test_our_own_model_declares_a_view_of_its_schema(tmp_path, schema):
    header = ifcopenshell.open(save(small_office(schema), tmp_path / "model.ifc")).header
    assert list(header.file_description.description) == [f"ViewDefinition [{VIEWS[schema]}]"]


def test_standard_sets_hold_only_what_the_schema_has_and_does_not_deprecate(cli, tmp_path, schema):
    (tmp_path / "s.toml").write_text('product_manufacturer = "A"\nproduct_model = "B"\nproduct_size_m = [1, 1, 0.1]')
    cli("plan", save(small_office(schema)), "--config", "s.toml")
    file, written = ifcopenshell.open("model.bspo.ifc"), set()
    for found in (each for each in file.by_type("IfcPropertySet") if each.Name.startswith("Pset_")):
        templates = get_template(file.schema).get_by_name(found.Name).HasPropertyTemplates
        current = {each.Name for each in templates if "DEPRECAT" not in (each.Description or "").upper()}
        names = {each.Name for each in found.HasProperties}
        assert names <= current
        written |= names
    assert "ModelLabel" in written
    assert ("Reference" in written) == (schema == "IFC4")
