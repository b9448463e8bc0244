import pytest

from capture.person_network.network import PersonNetwork


@pytest.fixture
def network(models):
    return PersonNetwork(models)
