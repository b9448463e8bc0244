import os
import shutil
import threading

import pytest
from hypothesis import settings

from app.folders import models_folder
from app.studio.filming import film
from app.studio.studio import Stage, Studio, camera_ring
from calibration import Rig
from capture.person_network.models import why_unavailable
from tests.helpers import ODD_NAME

os.environ["QT_QPA_PLATFORM"] = "offscreen"
if os.name == "nt":  # That platform finds no fonts there, and draws every letter as a wide box.
    os.environ.setdefault("QT_QPA_FONTDIR", os.path.expandvars(r"%WINDIR%\Fonts"))
settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")
# Found before any test redirects HULLBOOTH_HOME.
INSTALLED_MODELS = models_folder().absolute()


@pytest.fixture(autouse=True)
def own_home(tmp_path, monkeypatch):
    monkeypatch.setenv("HULLBOOTH_HOME", str(tmp_path / "home"))


@pytest.fixture(autouse=True)
def no_leaked_threads():
    before = set(threading.enumerate())
    yield
    for thread in set(threading.enumerate()) - before:
        if thread.name.endswith("(_serve)"):  # On Windows, Python's own for handing on a socket.
            continue
        thread.join(1)
        assert not thread.is_alive(), f"{thread.name} is still running"


@pytest.fixture(scope="session")
def models():
    """The folder of this computer's own person network, which a test must not change."""
    if notice := why_unavailable(INSTALLED_MODELS):
        (pytest.fail if os.environ.get("CI") else pytest.skip)(notice)
    return INSTALLED_MODELS


@pytest.fixture
def with_models(models, own_home):
    """A copy of the person network in the test's own HULLBOOTH_HOME."""
    return shutil.copytree(models, models_folder())


@pytest.fixture(scope="session")
def studio():
    return Studio(Stage.GREEN, camera_ring(6, (480, 360)), duration_s=0.8)


@pytest.fixture(scope="session")
def rig(studio):
    return Rig.of(list(studio.cameras))


@pytest.fixture(scope="session")
def filmed(studio, tmp_path_factory):
    folder = tmp_path_factory.mktemp("filmed") / "take"
    film(studio, folder)
    return folder


@pytest.fixture
def take(filmed, tmp_path):
    """A copy that a test may damage, under an awkward name."""
    return shutil.copytree(filmed, tmp_path / ODD_NAME)
