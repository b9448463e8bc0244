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

READ_KINDS = ("obj", "ply", "stl", "glb")
MOST_TRIANGLES = 4_000_000
logging.getLogger("trimesh").setLevel(logging.CRITICAL)


def trimesh() -> ModuleType:
    """Loaded when first needed, since it would add a sixth of a second to every start."""
    return import_module("trimesh")


def read_mesh(path: Path) -> tuple[Floats, Ints]:
    """All of a file's triangles, in its own frame and units."""
    kind = path.suffix.lower().removeprefix(".")
    data = read_bytes(path, limit_mb=200)
    if kind not in READ_KINDS:
        raise InputError(
            f"{path} is not an OBJ, PLY, STL or GLB file. Export the scan as one of those."
        )
    _check_count(path, _declared_faces(kind, data))
    try:
        with warnings.catch_warnings(action="ignore"):
            mesh = trimesh().load_mesh(io.BytesIO(data), kind, process=False, skip_materials=True)
            vertices, faces = (
                np.array(mesh.vertices, float, order="C"),
                np.array(mesh.faces, np.int32),
            )
            faces = faces[np.isfinite(vertices).all(axis=1)[faces].all(axis=1)]
    except Exception as error:  # Its readers raise whatever a damaged file leads them into.
        raise InputError(
            f"{path} is damaged, or is not a mesh of triangles. Export it again."
        ) from error
    _check_count(path, len(faces))
    vertices = np.nan_to_num(vertices, posinf=0, neginf=0)
    if (
        len(faces) < 4
        or faces.min() < 0
        or not 1e-6 < np.ptp(vertices[faces], axis=(0, 1)).min() < 1e9
    ):
        raise InputError(
            f"{path} holds no surface. A cloud of points must be made into a mesh first."
        )
    return vertices, faces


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
