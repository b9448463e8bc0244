"""Reading a jointed model from TOML or JSON. docs/pictures.md has the format."""

import json
from collections.abc import Callable, Mapping
from functools import cache
from pathlib import Path
from typing import Any, Protocol

import numpy as np

from analysis.articulated.model import Model, Part
from analysis.body.mesh_file import read_mesh, trimesh
from foundation.arrays import Floats, Ints
from foundation.errors import InputError
from foundation.files import DAMAGE, check_version, lower_keys, plain_numbers, read_text, read_toml

FORMAT_VERSION = 1
SHIPPED = {
    path.stem: path for path in sorted(Path(__file__).with_name("models").iterdir(), reverse=True)
}
MOST_PARTS, MOST_TRIANGLES = 64, 50_000
_KEYS = {"name", "parent", "joint", "axes", "shapes", "bend"}


class _Mesh(Protocol):
    vertices: Floats
    faces: Ints


@cache
def shipped_model(name: str) -> Model:
    return read_model(SHIPPED[name])


def read_model(path: Path) -> Model:
    if path.suffix.lower() != ".json":
        return model_from_plain(read_toml(path), path)
    try:
        return model_from_plain(json.loads(read_text(path, limit_mb=20)), path)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path} is not valid JSON: {error}. Correct that line.") from error


def model_from_plain(plain: Any, path: Path) -> Model:  # noqa: ANN401 (whatever the file held)
    plain = lower_keys(plain) if isinstance(plain, dict) else {}
    check_version(path, plain.get("format_version", 1), FORMAT_VERSION)
    entries = plain.get("parts")
    if not (isinstance(entries, list) and 0 < len(entries) <= MOST_PARTS):
        raise InputError(f"{path} must list 1 to {MOST_PARTS} parts, each under [[parts]].")
    parts, triangles = [], 0
    for number, entry in enumerate(entries, 1):
        entry = lower_keys(entry) if isinstance(entry, dict) else {}
        try:
            parts.append(_part(entry, path.parent))
        except DAMAGE as error:
            cause = f"{error} is missing" if isinstance(error, KeyError) else error
            raise InputError(
                f"{path}, part {entry.get('name', number)}: {cause}. Correct it."
            ) from error
        if (triangles := triangles + len(parts[-1].faces)) > MOST_TRIANGLES:
            raise InputError(
                f"{path} has more than {MOST_TRIANGLES} triangles. Simplify its meshes."
            )
    _check_tree(parts, path)
    return Model(
        str(plain.get("name", path.stem)), sorted(parts, key=lambda part: part.parent is not None)
    )


def _part(entry: Mapping[str, Any], folder: Path) -> Part:
    if unknown := sorted(set(entry) - _KEYS):
        raise ValueError(f"{unknown[0]} is not one of {', '.join(sorted(_KEYS))}")
    parent, joint = entry.get("parent") or None, plain_numbers(entry["joint"], "joint", 3)
    axes = [lower_keys(axis) for axis in entry.get("axes", [])]
    if len(axes) > 3:
        raise ValueError("a joint has at most three axes")
    limits = np.array(
        [plain_numbers([axis["min"], axis["max"]], "min and max", 2) for axis in axes]
    ).reshape(-1, 2)
    for low, high in limits:
        if low > high:
            raise ValueError(f"its limits are reversed, as min {low:g} is above max {high:g}")
        if max(-low, high) > 360:
            raise ValueError("its limits must be within 360 degrees of 0")
    if not (shapes := [_shape(lower_keys(shape), folder) for shape in entry["shapes"]]):
        raise ValueError("it has no shapes")
    starts = np.cumsum([0, *(len(shape[0]) for shape in shapes)])
    vertices, shares = np.vstack([own[0] for own in shapes]), np.hstack([own[2] for own in shapes])
    faces = np.concatenate([shape[1] + start for shape, start in zip(shapes, starts, strict=False)])
    if bend := plain_numbers([entry.get("bend", 0)], "bend", 1)[0]:
        shares = np.maximum(
            shares, np.clip(1 - np.linalg.norm(vertices - joint, axis=1) / bend, 0, 1)
        )
    directions = np.array([_direction(axis["axis"]) for axis in axes]).reshape(-1, 3)
    part = Part(
        str(entry["name"]),
        parent and str(parent),
        joint,
        directions,
        np.radians(limits),
        vertices,
        shares if parent else np.zeros_like(shares),
        faces.astype(np.int32),
    )
    if not part.area > 1e-8:
        raise ValueError("its shapes have no size")
    return part


def _shape(shape: Mapping[str, Any], folder: Path) -> tuple[Floats, Ints, Floats]:
    if "vertices" in shape:
        vertices, faces = (
            plain_numbers(shape["vertices"], "vertices", -1, 3),
            plain_numbers(shape["triangles"], "triangles", -1, 3, most=1e6),
        )
        shares = plain_numbers(shape.get("shares", [0] * len(vertices)), "shares", len(vertices))
        if faces.min() < 0 or faces.max() >= len(vertices) or shares.min() < 0 or shares.max() > 1:
            raise ValueError(
                "its triangles must number its vertices from 0, and shares run from 0 to 1"
            )
        return vertices, faces.astype(np.int32), shares
    if "file" in shape:
        vertices, triangles = read_mesh(folder / str(shape["file"]))
        return (
            vertices * plain_numbers([shape.get("scale", 1)], "scale", 1),
            triangles,
            np.zeros(len(vertices)),
        )
    makers: dict[str, Callable[[Floats, Floats], _Mesh]] = {
        "box": _box,
        "capsule": _capsule,
        "cone": _cone,
    }
    kind = next((kind for kind in makers if kind in shape), None)
    if kind is None:
        raise ValueError("a shape is a box, a capsule, a cone, a file, or vertices and triangles")
    radii = (
        np.zeros(2)
        if kind == "box"
        else plain_numbers(np.broadcast_to(shape["radius"], 2), "radius", 2)
    )
    mesh = makers[kind](plain_numbers(shape[kind], kind, 2, 3), np.abs(radii))
    return np.array(mesh.vertices), np.array(mesh.faces, np.int32), np.zeros(len(mesh.vertices))


def _box(corners: Floats, radii: Floats) -> _Mesh:
    return trimesh().creation.box(bounds=np.sort(corners, axis=0))


def _capsule(ends: Floats, radii: Floats) -> _Mesh:
    length, dome = np.linalg.norm(ends[1] - ends[0]), np.array([(0, 1), (0.7, 0.7), (1, 0)])
    return _turned(
        ends, np.vstack([radii[0] * dome * (1, -1), radii[1] * dome[::-1] + (0, length)])
    )


def _cone(ends: Floats, radii: Floats) -> _Mesh:
    length = np.linalg.norm(ends[1] - ends[0])
    return _turned(ends, np.array([(0, 0), (radii[0], 0), (radii[1], length), (0, length)]), 20)


def _turned(ends: Floats, profile: Floats, sections: int = 10) -> _Mesh:
    """As on a lathe, from the first end towards the second."""
    if not profile[:, 0].max() > 1e-4:
        raise ValueError("a radius must be above 0")
    move = trimesh().geometry.align_vectors((0, 0, 1), ends[1] - ends[0] + (0, 1e-12, 0))
    move[:3, 3] = ends[0]
    return trimesh().creation.revolve(profile, sections=sections, transform=move)


def _direction(axis: object) -> Floats:
    if isinstance(axis, str) and axis.strip().lower() in ("x", "y", "z"):
        return np.eye(3)["xyz".index(axis.strip().lower())]
    if isinstance(axis, str) or not (direction := plain_numbers(axis, "axis", 3)).any():
        raise ValueError('an axis is "x", "y", "z" or a direction such as [1, 0, 1]')
    return direction / np.linalg.norm(direction)


def _check_tree(parts: list[Part], path: Path) -> None:
    parents = {part.name: part.parent for part in parts}
    if len(parents) < len(parts):
        raise InputError(f"{path} has two parts of one name. Rename one.")
    for part in parts:
        trail = [part.name]
        while (above := parents[trail[-1]]) is not None:
            if above not in parents:
                raise InputError(
                    f"{path}: the parent of {trail[-1]} is {above}, which is no part. Check the"
                    " spelling."
                )
            if above in trail:
                raise InputError(
                    f"{path}: the parts {' → '.join([*trail, above])} form a cycle. They must be a"
                    " tree."
                )
            trail.append(above)
    if len(roots := [name for name, parent in parents.items() if parent is None]) > 1:
        raise InputError(
            f"{path}: {' and '.join(roots)} have no parent. Give one to all but one of them."
        )
