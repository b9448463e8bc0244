import cv2
import numpy as np
import pytest

from benchmarks import score
from benchmarks.truth import NAMES, read_truth, write_joints


def written(path, joints, keep=None):
    path.parent.mkdir(parents=True, exist_ok=True)
    write_joints(path, NAMES, np.arange(len(joints)) / 30, joints)
    if keep is not None:
        header, *rows = path.read_text().splitlines()
        path.write_text("\n".join([header, *(rows[frame] for frame in keep)]))
    return path


def test_joints_are_right_missing_or_wrong(tmp_path):
    found = np.zeros((4, 12, 4))
    found[:, :, 0] = np.array([[0.03], [np.nan], [0.3], [0.3]])
    found[:, :, 3] = np.array([[1], [0], [0.34], [0.35]])
    truth = written(tmp_path / "truth.csv", np.zeros((4, 12, 3)))
    assert score.score_joints(written(tmp_path / "a.csv", found), truth) == pytest.approx(
        (210, 0.25, 0.25)
    )
    unstated = written(tmp_path / "b.csv", found[..., :3])
    assert score.score_joints(unstated, truth).sure_but_wrong == 0.5


def test_frames_are_paired_by_number(tmp_path):
    joints = np.arange(6.0)[:, None, None] * np.ones((12, 3))
    truth = written(tmp_path / "truth.csv", joints, keep=[2, 5])
    assert score.score_joints(written(tmp_path / "a.csv", joints[:4]), truth) == (0, 0.5, 0)
    none = score.score_joints(written(tmp_path / "b.csv", joints[:1]), truth)
    assert np.isnan(none.mean_mm) and none.missing == 1


def test_masks_leave_out_unjudged_greys_and_count_an_absent_one_as_empty(tmp_path, capsys):
    result, truth = tmp_path / "results/take/masks", tmp_path / "truths/take/masks"
    result.mkdir(parents=True)
    truth.mkdir(parents=True)
    for name in ("a.png", "b.png"):
        cv2.imwrite(str(truth / name), np.array([[255, 255, 255, 50, 85, 170, 0]], np.uint8))
    cv2.imwrite(str(result / "a.png"), np.array([[255, 255, 0, 255, 255, 255, 0]], np.uint8))
    score.main(tmp_path / "results", tmp_path / "truths")
    assert "| take |  |  |  | 0.250 |" in capsys.readouterr().out


def test_a_truth_with_only_some_frames_is_lined_up_by_their_numbers(tmp_path):
    path, joints = tmp_path / "joints.csv", np.arange(5 * 12 * 3.0).reshape(5, 12, 3)
    write_joints(path, NAMES, np.arange(5) / 30, joints)
    lines = path.read_text().splitlines()
    path.write_text("\n".join([lines[0], lines[2], lines[5]]))
    truth = read_truth(path, frames=3)
    assert np.array_equal(truth[1], joints[1])
    assert np.isnan(truth[[0, 2]]).all()
