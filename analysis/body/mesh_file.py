"""Reading and writing meshes. PLY files have Z up, as our world does; OBJ and glTF have Y up."""

import io
import logging
import re
import warnings
from importlib import import_module
from pathlib import Path
from types import ModuleType

import numpy as np

from analysis.body.skeleton import Y_UP_TO_Z_UP
from foundation.arrays import Floats, Ints
from foundation.errors import InputError
from foundation.files import read_bytes, replacing

READ_KINDS = ("obj", "ply", "stl", "glb", "xyz")
_POINT = re.compile(r"\s*([-+.\d][-+.\deE]*(\s+|$)){3}")
MOST_TRIANGLES = 4_000_000
logging.getLogger("trimesh").setLevel(logging.CRITICAL)


def trimesh() -> ModuleType:
    """Loaded when first needed, since it would add a sixth of a second to every start."""
    return import_module("trimesh")


def read_mesh(path: Path) -> tuple[Floats, Ints]:
    """All of a file's triangles, in its own frame and units."""
    vertices, faces = read_scan(path)
    if not len(faces):
        raise InputError(f"{path} holds points and no surface. Give a mesh of triangles.")
    return vertices, faces


def read_scan(path: Path) -> tuple[Floats, Ints]:
    """The same, or with no faces the points of a file that has no triangles."""
    kind = path.suffix.lower().removeprefix(".")
    data = read_bytes(path, limit_mb=200)
    if kind not in READ_KINDS:
        raise InputError(
            f"{path} is not an OBJ, PLY, STL, GLB or XYZ file. Export the scan as one of those."
        )
    _check_count(path, _declared_faces(kind, data))
    try:
        with warnings.catch_warnings(action="ignore"):
            vertices, faces = _parsed(kind, data)
            finite = np.isfinite(vertices.sum(axis=1))
            used = vertices[faces[finite[faces].all(axis=1)].ravel() if len(faces) else finite]
    except Exception as error:  # Its readers raise whatever a damaged file leads them into.
        raise InputError(
            f"{path} is damaged, or is not a mesh or a cloud of points. Export it again."
        ) from error
    _check_count(path, len(faces))
    if len(used) < 12 or faces.min(initial=0) < 0 or not 1e-6 < np.ptp(used, axis=0).min() < 1e9:
        raise InputError(f"{path} is empty or flat. Export the scan again.")
    if not len(faces):
        return used, faces
    return np.nan_to_num(vertices, posinf=0, neginf=0), faces[finite[faces].all(axis=1)]


def _parsed(kind: str, data: bytes) -> tuple[Floats, Ints]:
    no_faces = np.zeros((0, 3), np.int32)
    if kind == "xyz":
        # A header or a count may come first, and colours or normals may follow each point.
        lines = data.translate(bytes.maketrans(b",;", b"  ")).decode("utf-8-sig").splitlines()
        first = next(n for n, line in enumerate(lines) if _POINT.match(line))
        return np.loadtxt(lines[first:], usecols=(0, 1, 2), ndmin=2), no_faces
    scene = trimesh().load_scene(io.BytesIO(data), kind, process=False, skip_materials=True)
    if len((mesh := scene.to_mesh()).faces):
        return np.array(mesh.vertices, float, order="C"), np.array(mesh.faces, np.int32)
    return np.vstack([np.zeros((0, 3)), *(piece.vertices for piece in scene.dump())]), no_faces


def _declared_faces(kind: str, data: bytes) -> int:
    """Without parsing, since a file within the size limit can still take gigabytes to parse."""
    if kind == "obj":
        return data.count(b"\nf ")
    declared = re.search(rb"\nelement face (\d{1,12})", data[:10_000]) if kind == "ply" else None
    return int(declared[1]) if declared else 0


def _check_count(path: Path, triangles: int) -> None:
    if triangles > MOST_TRIANGLES:
        raise InputError(
            f"{path} has {triangles} triangles, and the limit is {MOST_TRIANGLES}. Simplify it."
        )


def write_mesh(path: Path, vertices: Floats, faces: Ints) -> None:
    """By the path's ending, which is .ply, .obj or .glb."""
    kind = path.suffix.lower().removeprefix(".")
    mesh = trimesh().Trimesh(
        vertices if kind == "ply" else vertices @ Y_UP_TO_Z_UP, faces, process=False
    )
    with replacing(path) as draft, draft.open("wb") as file:
        mesh.export(file, kind)
