import re
import shutil

import pytest

from calibration import InputError
from tools.fuzz import findings
from tools.sample_files import READERS, write_samples

HUGE = "9" * 400
# One of each kind that `tools.fuzz` has found: the file, a pattern in it, and what replaces that.
FOUND = [
    ("rig/rig.toml", r"turns = 0", "turns = inf"),
    ("rig/rig.toml", r"fps = 30.0", f"fps = {HUGE}"),
    ("draft.json", r'"turns": 0', '"turns": Infinity'),
    ("gait.json", r'"height_m": [\d.]+', '"height_m": "x"'),
    ("gait.json", r'"left_step_s": [\d.]+', '"left_step_s": null'),
    ("gait.json", r'"spread": \{\}', '"spread": 0'),
    ("blend.json", r'"period_s": [\d.]+', '"period_s": 0'),
    ("blend.json", r'"tall_slim": [\d.]+', '"tall_slim": NaN'),
    ("blend.json", r'"outside": \[', '"outside": [[], '),
    ("joints.csv", r"0.033333,", "0.000000,"),
    ("rotations.csv", r"\d\.\d{5}\n", "inf\n"),
    ("skeleton.json", r'"height_m": [\d.]+', f'"height_m": {HUGE}'),
    ("skeleton.json", r'"waist": \[\s*[-\d.]+', '"waist": ["x"'),
    ("projections/cam_1.cal", r"^\S+", "nan"),
    ("qualisys/rig.qca.txt", r'right="1023"', 'right="-1"'),
    ("opencv/cam_1.yml", r"rows: 3", "rows: 1000"),
]


@pytest.fixture(scope="module")
def sound(tmp_path_factory):
    folder = tmp_path_factory.mktemp("sound")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("HULLBOOTH_HOME", str(folder))
        write_samples(folder)
    return folder


@pytest.fixture
def home(sound, tmp_path):
    return shutil.copytree(sound, tmp_path / "home")


@pytest.mark.parametrize("name", READERS)
def test_a_damaged_file_is_read_or_refused(home, name):
    assert list(findings(home / name, READERS[name], iter(range(25)))) == []


@pytest.mark.parametrize(("name", "pattern", "damage"), FOUND, ids=lambda text: text[:24])
def test_what_fuzzing_found_is_refused(home, name, pattern, damage):
    text, changes = re.subn(pattern, damage, (home / name).read_text("utf-8"), count=1)
    (home / name).write_text(text, "utf-8")
    assert changes == 1
    with pytest.raises(InputError):
        READERS[name](home / name)


def test_results_that_a_spreadsheet_saved_again_still_read(home):
    before = READERS["joints.csv"](home / "joints.csv")
    lines = (home / "joints.csv").read_text().splitlines()
    turned = [";".join(line.split(",")[::-1]).replace(".", ",") for line in lines]
    (home / "joints.csv").write_text("\n".join([*turned, ";;", ""]), "utf-16")
    assert (READERS["joints.csv"](home / "joints.csv").joints_m == before.joints_m).all()
