"""OpenSim's XML: a plain model, its markers, and the set-ups for scaling and inverse kinematics."""

from collections.abc import Iterable
from xml.etree.ElementTree import Element, indent, tostring

import numpy as np

from app.export.opensim.anatomy import (
    COORDINATES,
    MARKERS,
    MEASUREMENTS,
    SEGMENTS,
    STANDING,
    TRANSLATIONS,
    USUAL_MASS_KG,
    WRIST_M,
    Segment,
)

MODEL, MARKER_SET, STATIC, MOVING = "model.osim", "marker_set.xml", "static.trc", "markers.trc"
_SCALED = "scaled.osim"
# Where a segment's stick ends, if not at its one child's joint.
_ENDS_M = {
    "pelvis": (-0.1, 0.08, 0),
    "torso": (0, 0.6, 0),
    "calcn": (0.22, 0, 0),
    "radius": WRIST_M,
}
_STANDING_PELVIS_M = 0.94


def model() -> str:
    """Bones and joints alone. It stands in until the user names a model with muscles."""
    segments = SEGMENTS.values()
    return _document(
        _named(
            "Model",
            "hullbooth",
            gravity=(0, -9.80665, 0),
            BodySet=_objects(map(_body, segments)),
            JointSet=_objects(map(_joint, segments)),
        )
    )


def marker_set() -> str:
    markers = (
        _named(
            "Marker",
            each.name,
            socket_parent_frame=f"/bodyset/{each.segment}",
            location=each.location_m,
        )
        for each in MARKERS
    )
    return _document(_named("MarkerSet", "markerset", objects=list(markers)))


def scale_setup(mass_kg: float, seconds: float) -> str:
    """The static trial is the model's own zero pose, so its coordinates are held there."""
    measurements = [
        _named(
            "Measurement",
            f"{each.bodies[0]}_{each.axes}",
            apply="true",
            MarkerPairSet=_objects(_element("MarkerPair", markers=pair) for pair in each.pairs),
            BodyScaleSet=_objects(
                _named("BodyScale", body, axes=tuple(each.axes)) for body in each.bodies
            ),
        )
        for each in MEASUREMENTS
    ]
    # The back's coordinates have other names in some models.
    held = [
        _named(
            "IKCoordinateTask",
            name,
            apply="true",
            weight=100,
            value_type="manual_value",
            value=STANDING.get(name, 0),
        )
        for name in COORDINATES
        if not name.startswith("lumbar")
    ]
    trial = {"apply": "true", "marker_file": STATIC, "time_range": (0, seconds)}
    return _document(
        _named(
            "ScaleTool",
            "hullbooth",
            mass=round(mass_kg, 1),
            GenericModelMaker={"model_file": MODEL, "marker_set_file": MARKER_SET},
            ModelScaler={
                **trial,
                "scaling_order": "measurements",
                "MeasurementSet": _objects(measurements),
                "preserve_mass_distribution": "true",
            },
            MarkerPlacer={
                **trial,
                "IKTaskSet": _objects([*_marker_tasks(), *held]),
                "output_model_file": _SCALED,
                "max_marker_movement": -1,
            },
        )
    )


def ik_setup(start_s: float, stop_s: float) -> str:
    return _document(
        _named(
            "InverseKinematicsTool",
            "ik",
            model_file=_SCALED,
            marker_file=MOVING,
            time_range=(start_s, stop_s),
            output_motion_file="ik.mot",
            report_errors="true",
            IKTaskSet=_objects(_marker_tasks()),
        )
    )


def _marker_tasks() -> list[Element]:
    return [_named("IKMarkerTask", m.name, apply="true", weight=m.weight) for m in MARKERS]


def _body(segment: Segment) -> Element:
    """Drawn as a row of beads, which needs no mesh files."""
    children = [each.offset_m for each in SEGMENTS.values() if each.parent == segment.name]
    end = np.array(_ENDS_M.get(segment.name.partition("_")[0], [*children, (0, 0, 0)][0]), float)
    mass_kg, length_m = USUAL_MASS_KG * segment.mass_share, float(np.linalg.norm(end))
    beads = [
        _named(
            "PhysicalOffsetFrame",
            f"bead_{number}",
            socket_parent="..",
            translation=share * end,
            attached_geometry=[_named("Sphere", "bead", socket_frame="..", radius=0.02)],
        )
        for number, share in enumerate(np.linspace(0, 1, round(length_m / 0.04) + 1))
    ]
    inertia = mass_kg * (0.3 * length_m) ** 2
    return _named(
        "Body",
        segment.name,
        components=beads,
        mass=mass_kg,
        mass_center=0.45 * end,
        inertia=(inertia, inertia / 2, inertia, 0, 0, 0),
    )


def _joint(segment: Segment) -> Element:
    free = segment.parent == "ground"
    turns, shifts = list(segment.axes.items()), TRANSLATIONS if free else [""] * 3
    if len(turns) == 1:
        # OpenSim wants three axes that span space, though only the first has a coordinate.
        turns += [("", axis) for axis in np.linalg.svd(turns[0][1][None])[2][1:]]
    axes = [
        _named(
            "TransformAxis",
            f"{kind}{number}",
            *([_named("LinearFunction", "function", coefficients=(1, 0))] if name else []),
            coordinates=name,
            axis=axis,
        )
        for kind, own in (("rotation", turns), ("translation", zip(shifts, np.eye(3), strict=True)))
        for number, (name, axis) in enumerate(own, 1)
    ]
    defaults = STANDING | {"pelvis_ty": _STANDING_PELVIS_M}
    coordinates = [
        _named(
            "Coordinate",
            name,
            default_value=defaults.get(name, 0),
            range=(0, 2.8) if (hinge := name.startswith(("knee", "elbow"))) else (-10, 10),
            clamped=str(hinge).lower(),
        )
        for name in [*segment.axes, *filter(None, shifts)]
    ]
    parent = "/ground" if free else f"/bodyset/{segment.parent}"
    return _named(
        "CustomJoint",
        segment.joint,
        socket_parent_frame="in_parent",
        socket_child_frame=f"/bodyset/{segment.name}",
        coordinates=coordinates,
        frames=[
            _named(
                "PhysicalOffsetFrame",
                "in_parent",
                socket_parent=parent,
                translation=segment.offset_m,
            )
        ],
        SpatialTransform=axes,
    )


def _objects(members: Iterable[Element]) -> dict[str, list[Element]]:
    return {"objects": list(members)}


def _named(tag: str, name: str, /, *children: Element, **properties: object) -> Element:
    element = _element(tag, **properties)
    element.set("name", name)
    element.extend(children)
    return element


def _element(tag: str, /, **properties: object) -> Element:
    """A property is a list of elements, a dictionary of properties, or words and numbers."""
    element = Element(tag)
    for name, value in properties.items():
        child = _element(name, **value) if isinstance(value, dict) else Element(name)
        if isinstance(value, list):
            child.extend(value)
        elif not isinstance(value, dict):
            words = value if isinstance(value, Iterable) and not isinstance(value, str) else [value]
            child.text = " ".join(w if isinstance(w, str) else f"{w:z.9g}" for w in words)
        element.append(child)
    return element


def _document(content: Element) -> str:
    root = Element("OpenSimDocument", Version="40000")
    root.append(content)
    indent(root, "\t")
    return f'<?xml version="1.0" encoding="UTF-8" ?>\n{tostring(root, "unicode")}\n'
