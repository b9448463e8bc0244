"""Run inside Blender by `benchmarks.blender`: import a file, note its joints, render a frame."""

import builtins
import json
import sys
from pathlib import Path

import bpy
import numpy as np

# Debian's Blender 3.4 is older than its numpy and its Python.
vars(np)["bool"] = bool
_open = builtins.open
vars(builtins)["open"] = lambda file, mode="r", *rest, **named: _open(
    file, mode.replace("U", ""), *rest, **named
)

path, frames, fps = Path(sys.argv[-3]), int(sys.argv[-2]), float(sys.argv[-1])
scene = bpy.context.scene
bpy.data.objects.remove(bpy.data.objects["Cube"])
scene.render.fps, scene.render.fps_base = round(fps), round(fps) / fps
if path.suffix == ".bvh":
    first = 1
    bpy.ops.import_anim.bvh(filepath=str(path), frame_start=first)
else:
    first = 0
    bpy.ops.import_scene.gltf(filepath=str(path))
armature = next(each for each in scene.objects if each.type == "ARMATURE")
seen = []
for frame in range(frames):
    scene.frame_set(first + frame)
    seen.append({bone.name: [*armature.matrix_world @ bone.head] for bone in armature.pose.bones})
Path(f"{path}.json").write_text(json.dumps(seen))

scene.frame_set(first + frames // 2)
x, y, _ = seen[frames // 2]["pelvis"]
scene.camera.location, scene.camera.rotation_euler = (x, y - 3.5, 1), (np.pi / 2, 0, 0)
bpy.ops.mesh.primitive_plane_add(size=6, location=(x, y, 0))
if path.suffix == ".bvh":  # An armature is not rendered.
    for place in seen[frames // 2].values():
        bpy.ops.mesh.primitive_ico_sphere_add(radius=0.03, location=place)
scene.render.engine, scene.display.shading.color_type = "BLENDER_WORKBENCH", "VERTEX"
scene.render.resolution_x = scene.render.resolution_y = 500
scene.render.filepath = f"{path}.png"
bpy.ops.render.render(write_still=True)
