"""`hullbooth body`: a body from measurements or from a scan, and the tape measure."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from analysis.anthropometry.reading import WEIGHT
from analysis.shape.from_scan.pose_library import PoseLibrary, shipped_library
from app.cli.console import finish, progress_bar, say
from app.cli.options import Cameras, Key, Out, camera_names
from app.cli.paper_option import MethodOption
from app.jobs import bodies
from app.jobs.people_file import read_people
from app.jobs.steps import Steps
from app.pipeline.key_settings import KeyMethod, KeySettings
from capture.take import open_take
from foundation.errors import InputError

commands = typer.Typer(
    help="A consenting adult's own body: from tape measurements, or from under their clothes."
)


class MeshKind(StrEnum):
    PLY = "ply"
    OBJ = "obj"
    GLB = "glb"


class Unit(StrEnum):
    M = "m"
    DM = "dm"
    CM = "cm"
    MM = "mm"
    IN = "in"


MeshOption = Annotated[
    MeshKind, typer.Option("--format", case_sensitive=False, help="The kind of mesh file.")
]
Units = Annotated[
    Unit | None, typer.Option(case_sensitive=False, help="The mesh's unit, if its size misleads.")
]


@commands.command("from-measurements")
def from_measurements(
    people: Annotated[
        Path, typer.Argument(metavar="PEOPLE", help="CSV or .xlsx, with a person in each row.")
    ],
    out: Out,
    kind: MeshOption = MeshKind.PLY,
    method: MethodOption = Steps.DEFAULT,
) -> None:
    """Complete each person's measurements and build their body."""
    rows, warnings = read_people(people)
    with progress_bar("Tailoring", len(rows)) as advance:
        bodies.build_bodies(rows, out, kind, advance, method is Steps.PAPER)
    finish(warnings, out / "completed.csv")


@commands.command("from-scan")
def from_scan(
    source: Annotated[
        Path, typer.Argument(metavar="MESH_OR_TAKE", help="OBJ, PLY, STL, GLB, XYZ, or a take.")
    ],
    out: Out,
    units: Units = None,
    bare: Annotated[
        bool, typer.Option("--bare", help="The mesh is skin, or skin-tight clothes.")
    ] = False,
    poses: Annotated[
        Path | None, typer.Option(metavar="FILE", help="A library from build-poses.")
    ] = None,
    kind: MeshOption = MeshKind.PLY,
    key: Key = KeyMethod.AUTO,
    cameras: Cameras = "",
    method: MethodOption = Steps.DEFAULT,
) -> None:
    """Find the body inside the clothes. Writes body.ply, rest.ply and measurements.json."""
    if source.resolve().parent == out.resolve() and source.stem.lower() in ("body", "rest"):
        raise InputError(f"{source} would be written over. Give another folder for --out.")
    if source.is_dir():
        bodies.check_steps_for_a_take(method)
        with (
            open_take(source, camera_names(cameras)) as take,
            progress_bar("Tracking", len(take)) as advance,
        ):
            scanned = bodies.body_from_take(take, KeySettings(key), advance)
    else:
        library = PoseLibrary.load(poses) if poses else shipped_library()
        scanned = bodies.body_from_mesh(source, library, units, not bare, method is Steps.PAPER)
    bodies.write_scanned(scanned, out, kind)
    finish(scanned.warnings, out / "body.ply")


@commands.command()
def measure(
    mesh: Annotated[Path, typer.Argument(metavar="MESH", help="Someone standing straight.")],
    units: Units = None,
) -> None:
    """Print the 26 measurements of a mesh, as it is, in millimetres."""
    for name, value in bodies.in_millimetres(
        bodies.measure_mesh(mesh, shipped_library(), units)
    ).items():
        unit = "kg" if name == WEIGHT else "mm"
        typer.echo(
            f"{name:28} {value:7.1f} {unit}"
            if value
            else f"{name:28} unmeasured: the mesh has holes"
        )


@commands.command("build-poses")
def build_poses(
    folder: Annotated[Path, typer.Argument(metavar="FOLDER", help="A folder of BVH clips.")],
    out: Annotated[Path, typer.Option(metavar="FILE", help="The file to write.")],
) -> None:
    """Build a pose library for from-scan from your own motion clips."""
    library = bodies.library_from_bvh(folder)
    library.save(out)
    say("Kept", f"{len(library.rotations)} poses that are 5 cm apart.", "bold")
    finish([], out)
