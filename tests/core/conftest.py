import pytest
from support import SAMPLE, building_of, small_office

from bim_bspo.adapters import read_ifc


@pytest.fixture(scope="module")
def office():
    return building_of(small_office())


@pytest.fixture(scope="module")
def sample():
    return read_ifc(SAMPLE)
