"""Compute `analysis/articulated/models/human.json`: the dressed body model in the paper's 15 parts.

python -m tools.build_articulated_human
"""

import json
from pathlib import Path

import numpy as np

from analysis import articulated
from analysis.articulated.model_file import FORMAT_VERSION
from analysis.body.dressing import dressed
from analysis.body.model import body_model
from analysis.body.posing import pose_from_degrees
from analysis.body.skeleton import BONE, BONES, SIDES, Y_UP_TO_Z_UP
from foundation.arrays import Floats, Ints, Longs
from foundation.files import write_text
from kernels.drawing.skinning import vertex_normals
from tools.build_body_model import coarsen

VERTICES = 900
# Parent, the bone at whose joint it turns, its own bones, and the limits of the paper's Table 2.
_TRUNK = {
    "head": (None, "head", "head neck", "y -90 90, z -30 30, x -30 30"),
    "chest": (
        "head",
        "neck",
        "chest spine left_collar right_collar",
        "y -60 60, z -30 30, x -30 30",
    ),
    "waist": ("chest", "waist", "waist pelvis", "y -50 50, z -30 30, x -20 20"),
}
_LEFT = {
    "upper_arm": ("chest", "upper_arm", "x -180 20, z -20 90"),
    "forearm": ("upper_arm", "forearm", "y -90 20, x -160 0"),
    "hand": ("forearm", "hand", "y -90 90, z -40 45, x -10 30"),
    "thigh": ("waist", "thigh", "y -20 50, z 0 40, x -100 10"),
    "shin": ("thigh", "shin", "x 0 120"),
    "foot": ("shin", "foot toes", "x -40 40, y 0 40, z -50 20"),
}


def axes_of(text: str, mirrored: bool = False) -> list[dict[str, object]]:
    axes = []
    for axis, *pair in map(str.split, text.split(",")):
        low, high = sorted((-1 if mirrored and axis != "x" else 1) * int(limit) for limit in pair)
        axes.append({"axis": axis, "min": low, "max": high})
    return axes


def two_at_a_time(weights: Floats, faces: Ints, parents: list[int]) -> Longs:
    """Change the weights until each triangle has one part and its parent. Returns those parts."""
    allowed = np.eye(len(parents), dtype=bool)
    allowed[range(1, len(parents)), parents[1:]] = True
    for _ in range(20):
        owners = (weights[faces].sum(axis=1) @ (allowed + 1e-3 * np.eye(len(parents))).T).argmax(
            axis=1
        )
        shared = np.ones_like(weights, bool)
        np.logical_and.at(shared, faces, allowed[owners][:, None])
        kept = (weights + 1e-6) * shared
        lost = ~shared.any(axis=1)
        kept[lost] = np.eye(len(parents))[weights[lost].argmax(axis=1)]
        weights[:] = kept / kept.sum(axis=1, keepdims=True)
    return owners


def main() -> None:
    model, table = (
        body_model(),
        {n: (up, at, own.split(), axes_of(axes)) for n, (up, at, own, axes) in _TRUNK.items()},
    )
    for side in SIDES:
        for name, (up, own, axes) in _LEFT.items():
            bones = [f"{side}_{bone}" for bone in own.split()]
            table[f"{side}_{name}"] = (
                up if up in _TRUNK else f"{side}_{up}",
                bones[0],
                bones,
                axes_of(axes, side == "right"),
            )
    body, pose = (
        dressed(model.body(np.array([0.5]), 1.72), 0.014),
        pose_from_degrees(upper_arm=(0, -6, 0)),
    )
    picked, faces = coarsen(body.vertices, model.faces, VERTICES)
    vertices, joints = body.posed_vertices(pose)[picked], body.posed_joints(pose)
    # So few triangles cut every corner; and sleeves are more often long than short.
    sleeves = np.isin(model.main_bones[picked], [BONE[f"{side}_forearm"] for side in SIDES])
    vertices += (0.005 + 0.008 * sleeves)[:, None] * vertex_normals(vertices, faces)
    vertices, joints = (
        (points - (0, 0, vertices[:, 2].min())) @ Y_UP_TO_Z_UP for points in (vertices, joints)
    )
    part_of_bone = np.array([[bone in row[2] for row in table.values()] for bone in BONES])
    weights = np.einsum(
        "vs,vsp->vp", model.skin_weights[picked], part_of_bone[model.skin_bones[picked]]
    )
    # The search tells a part by its rigid faces, so only a narrow band may bend.
    weights = np.clip(weights - 0.35, 0, None) + 1e-9 * (
        weights == weights.max(axis=1, keepdims=True)
    )
    weights /= weights.sum(axis=1, keepdims=True)
    parents = [list(table).index(row[0]) if row[0] else 0 for row in table.values()]
    owners, parts = two_at_a_time(weights, faces, parents), []
    for number, (name, (parent, at, _, limits)) in enumerate(table.items()):
        used, corners = np.unique(faces[owners == number], return_inverse=True)
        shape = {
            "vertices": vertices[used].round(4).tolist(),
            "triangles": corners.tolist(),
            "shares": (1 - weights[used, number]).round(2).tolist(),
        }
        parts.append(
            {
                "name": name,
                "parent": parent,
                "joint": joints[BONE[at]].round(4).tolist(),
                "axes": limits,
                "shapes": [shape],
            }
        )
    lines = ",\n".join(json.dumps(part, separators=(",", ":")) for part in parts)
    text = f'{{"format_version": {FORMAT_VERSION}, "name": "human", "parts": [\n{lines}\n]}}\n'
    write_text(Path(articulated.__file__).with_name("models") / "human.json", text)


if __name__ == "__main__":
    main()
