"""Binary glTF: the dressed avatar, skinned and animated."""

from pathlib import Path

import numpy as np
import pygltflib as gltf
from scipy.spatial.transform import Rotation

from analysis.body.skeleton import (
    BONES,
    PARENTS,
    Y_UP_TO_Z_UP,
    Pose,
    local_rotations,
    unit,
    with_y_up,
)
from analysis.motion.trajectory import Motion
from app.export.tables import smooth_quaternions
from app.render.avatar.character import Avatar
from foundation.files import replacing

_KINDS = {1: gltf.SCALAR, 3: gltf.VEC3, 4: gltf.VEC4, 16: gltf.MAT4}


class _Document(gltf.GLTF2):
    def add(self, table: np.ndarray, target: int | None = None) -> int:
        """Store rows of numbers, and give their accessor."""
        whole = table.dtype.kind in "iu"
        table = table.reshape(len(table), -1).astype("<u2" if whole else "<f4")
        blob = self.binary_blob() or b""
        self.bufferViews.append(
            gltf.BufferView(buffer=0, byteOffset=len(blob), byteLength=table.nbytes, target=target)
        )
        self.set_binary_blob(blob + table.tobytes() + bytes(-table.nbytes % 4))
        self.accessors.append(
            gltf.Accessor(
                bufferView=len(self.bufferViews) - 1,
                componentType=gltf.UNSIGNED_SHORT if whole else gltf.FLOAT,
                count=len(table),
                type=_KINDS[table.shape[1]],
                min=table.min(axis=0).tolist(),
                max=table.max(axis=0).tolist(),
            )
        )
        return len(self.accessors) - 1


def write_glb(path: Path, motion: Motion) -> None:
    skeleton = motion.skeleton
    assert skeleton is not None
    body, document = skeleton.body, _Document(asset=gltf.Asset(generator="Hullbooth"))
    rest = with_y_up(body.rest_rotations)
    local = local_rotations(rest)
    places = np.vstack([body.joints[0], skeleton.offsets[1:]]) @ Y_UP_TO_Z_UP
    for bone, name in enumerate(BONES):
        turn, children = (
            Rotation.from_matrix(local[bone]).as_quat(),
            np.flatnonzero(bone == PARENTS),
        )
        document.nodes.append(
            gltf.Node(
                name=name,
                translation=places[bone].tolist(),
                rotation=turn.tolist(),
                children=children.tolist(),
            )
        )
    bound = np.tile(np.eye(4), (len(BONES), 1, 1))
    bound[:, :3, :3], bound[:, :3, 3] = rest, body.joints @ Y_UP_TO_Z_UP
    unbinding = document.add(np.linalg.inv(bound).transpose(0, 2, 1))
    document.skins.append(
        gltf.Skin(
            name="skeleton",
            inverseBindMatrices=unbinding,
            joints=list(range(len(BONES))),
            skeleton=0,
        )
    )
    _add_mesh(document, motion)
    _add_animation(document, motion)
    document.nodes.append(gltf.Node(name="mannequin", mesh=0, skin=0))
    document.scenes.append(gltf.Scene(nodes=[0, len(BONES)]))
    document.scene = 0
    document.buffers.append(gltf.Buffer(byteLength=len(document.binary_blob())))
    with replacing(path) as draft:
        draft.write_bytes(b"".join(document.save_to_bytes()))


def _add_mesh(document: _Document, motion: Motion) -> None:
    assert motion.skeleton is not None
    body = motion.skeleton.body
    avatar = Avatar.of(body, motion.skeleton.outfit)
    rest = avatar.posed(Pose(body.joints[0], local_rotations(body.rest_rotations)))
    bones, weights = (np.pad(each, ((0, 0), (0, 1))) for each in avatar.skin_weights)
    columns = {
        "POSITION": rest.vertices @ Y_UP_TO_Z_UP,
        "NORMAL": unit(rest.normals) @ Y_UP_TO_Z_UP,
        "COLOR_0": (rest.colours / 255) ** 2.2,
        "JOINTS_0": bones * (weights.astype(np.float32) > 0),
        "WEIGHTS_0": weights,
    }
    attributes = gltf.Attributes(
        **{name: document.add(own, gltf.ARRAY_BUFFER) for name, own in columns.items()}
    )
    indices = document.add(rest.faces.ravel(), gltf.ELEMENT_ARRAY_BUFFER)
    matte = gltf.PbrMetallicRoughness(metallicFactor=0.0, roughnessFactor=0.8)
    document.materials.append(gltf.Material(name="mannequin", pbrMetallicRoughness=matte))
    document.meshes.append(
        gltf.Mesh(
            name="mannequin",
            primitives=[gltf.Primitive(attributes=attributes, indices=indices, material=0)],
        )
    )


def _add_animation(document: _Document, motion: Motion) -> None:
    skeleton = motion.skeleton
    assert skeleton is not None
    rising = np.unique(motion.times_s.astype(np.float32), return_index=True)[1]
    times, turns = (
        document.add(motion.times_s[rising]),
        smooth_quaternions(with_y_up(skeleton.rotations[rising])),
    )
    tracks = [
        (0, "translation", skeleton.roots[rising] @ Y_UP_TO_Z_UP),
        *((b, "rotation", turns[:, b]) for b in range(len(BONES))),
    ]
    animation = gltf.Animation(name="take")
    for number, (node, kind, values) in enumerate(tracks):
        animation.samplers.append(gltf.AnimationSampler(input=times, output=document.add(values)))
        animation.channels.append(
            gltf.AnimationChannel(
                sampler=number, target=gltf.AnimationChannelTarget(node=node, path=kind)
            )
        )
    document.animations.append(animation)
