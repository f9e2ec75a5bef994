import pytest

from bim_bspo import InputError
from bim_bspo.adapters import read_settings


@pytest.mark.parametrize(("name", "encoding"), [("Кухня", "cp1251"), ("Κουζίνα", "cp1253")])
def test_a_name_in_another_code_page_is_refused_but_a_comment_does_no_harm(tmp_path, name, encoding):
    path = tmp_path / "settings.toml"
    path.write_text(f'comms_rooms = ["{name}"]', encoding)
    with pytest.raises(InputError, match="Save it as UTF-8"):
        read_settings(path)
    path.write_text(f'redundancy = 2  # "{name}"', encoding)
    assert read_settings(path).redundancy == 2
