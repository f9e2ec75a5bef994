import pytest
from support import SAMPLE, building_at, building_of, small_office


@pytest.fixture(scope="module")
def office():
    return building_of(small_office())


@pytest.fixture(scope="module")
def sample():
    return building_at(SAMPLE)
