"""The virtual studio in a public room, with a seeded mixture of such a room's troubles."""

import zlib
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache, cached_property, lru_cache, partial
from typing import Self

import numpy as np

from analysis.body.drawing import mesh_silhouette
from analysis.body.dressing import dressed, garments
from analysis.body.model import Body
from analysis.body.posing import moved
from analysis.body.skeleton import JOINT_BONES, Pose
from app.studio.bystanders import Bystander, crowd, passer_by
from app.studio.camera_faults import Bump, Webcam, uneven_ring
from app.studio.daylight import Daylight
from app.studio.outfits import cloth_shades, performer_outfit, random_body
from app.studio.panels import lamps, screens
from app.studio.performance import LOOP_S, in_place, performance
from app.studio.room import Room
from app.studio.scenery import LitMesh, Scenery, SceneryView
from app.studio.studio import Stage, Studio, View
from app.studio.troubles import DEMO_TROUBLES, Trouble, random_troubles
from app.studio.visitors import Actor, Visitors, visitors_of
from calibration.camera import Camera, Size
from capture.picture import Silhouette
from foundation.arrays import Bytes, Floats

DEMO_SEED = 0
# When the empty stage is filmed. Screens, lamps and webcams have moved on by the take's start.
_BACKGROUND_S = -20.0
# A long take's troubles begin as early as those of a take of this length.
_EVENTS_WITHIN_S = 4.0


@dataclass(frozen=True, eq=False, kw_only=True)
class Venue(Studio):
    """Make one with `of`. `cameras` is the calibration, which a bump makes untrue.

    `companions` are on the stage with the performer, each with their vertices' colours.
    """

    troubles: frozenset[Trouble]
    scenery: Scenery
    clothes: Floats
    shades: Floats
    companions: Sequence[tuple[Actor, Floats]]
    bystanders: Sequence[Bystander]
    bump: Bump | None
    webcams: Mapping[str, Webcam]

    @classmethod
    def of(
        cls,
        seed: int,
        troubles: Iterable[Trouble] | None = None,
        cameras: int = 4,
        size: Size = (960, 540),
        duration_s: float = 4.0,
        visitors: Visitors = Visitors.ADULT,
    ) -> Self:
        """The seed draws the room, the ring and the people, and the troubles if they are None.

        One seed gives the same room, ring and performer with any troubles, so that a take can be
        compared with its plain twin.
        """

        def rng(purpose: str) -> np.random.Generator:
            return np.random.default_rng([seed, zlib.crc32(purpose.encode())])

        chosen = random_troubles(rng("troubles")) if troubles is None else frozenset(troubles)
        room, ring = Room.random(rng("room")), uneven_ring(rng("ring"), cameras, size)
        body = dressed(random_body(rng("body")))
        act = in_place if Trouble.NO_BACKGROUND in chosen else performance
        start_s, heading = rng("motion").uniform(0, (LOOP_S, 2 * np.pi))
        performer = Actor(body, partial(_performing, act, start_s, heading))
        first, *rest = visitors_of(visitors, rng("visitors"), performer)
        body, motion, companions = first.body, first.act, []
        for number, other in enumerate(rest):
            outfit = performer_outfit(rng(f"outfit {number}"), room, chosen)
            shades = cloth_shades(rng(f"cloth {number}"), other.body)
            companions.append((other, outfit[garments(other.body.model)] * shades))
        shares = rng("events").uniform((0.1, 0.3, 0.4), (0.35, 0.6, 0.65))
        clearing_s, bump_s, passing_s = shares * min(duration_s, _EVENTS_WITHIN_S)

        panels = screens(rng("screens"), room, ring) if Trouble.SCREENS in chosen else []
        panels += lamps(rng("lamps"), room, ring) if Trouble.FLICKER in chosen else []
        daylight = Daylight.random(rng("sun"), clearing_s) if Trouble.DAYLIGHT in chosen else None
        gloss = rng("gloss").uniform(0.15, 0.32) if Trouble.GLOSS in chosen else 0.0
        bystanders = crowd(rng("crowd"), ring) if Trouble.CROWD in chosen else []
        if Trouble.PASSER_BY in chosen:
            spot = motion(body, passing_s).root[:2]
            bystanders.append(passer_by(rng("passer"), ring, spot, passing_s))
        knocked = ring[rng("knocked").integers(cameras)]
        cheap = ring if Trouble.WEBCAMS in chosen else ()
        return cls(
            Stage.VENUE,
            ring,
            body,
            motion,
            duration_s,
            noise=4.5 if cheap else Studio.noise,
            accessories=first.accessories,
            troubles=chosen,
            companions=companions,
            scenery=Scenery(room, panels, daylight, gloss),
            clothes=performer_outfit(rng("outfit"), room, chosen),
            shades=cloth_shades(rng("cloth"), body),
            bystanders=bystanders,
            bump=Bump.random(rng("bump"), knocked, bump_s) if Trouble.BUMP in chosen else None,
            webcams={camera.name: Webcam.random(rng(camera.name), size) for camera in cheap},
        )

    @property
    def has_background(self) -> bool:
        return Trouble.NO_BACKGROUND not in self.troubles

    def view(self, camera: Camera) -> View:
        return _VenueView(self, camera)

    def outfit(self, time_s: float) -> Floats:
        return self.clothes

    def everyones_joints(self, time_s: float) -> Floats:
        """(people, joints, 3): the performer's, and then the companions'."""
        others = [
            v.body.posed_joints(v.act(v.body, time_s))[JOINT_BONES] for v, _ in self.companions
        ]
        return np.array([self.true_joints(time_s), *others])

    def true_camera(self, camera: Camera, time_s: float) -> Camera:
        """One of `cameras`, as it really points at a time."""
        if self.bump and self.bump.turned.name == camera.name and time_s >= self.bump.time_s:
            return self.bump.turned
        return camera

    def true_silhouettes(self, time_s: float) -> list[Silhouette]:
        """The performer's visible pixels alone, in the cameras as they really point."""
        (performer, *others), silhouettes = self.people(time_s), []
        for calibrated in self.cameras:
            camera = self.true_camera(calibrated, time_s)
            mask = mesh_silhouette(camera, performer.vertices, performer.faces).mask()
            for other in others:
                if other.distance_m(camera) < performer.distance_m(camera):
                    mask &= ~mesh_silhouette(camera, other.vertices, other.faces).mask()
            silhouettes.append(Silhouette.cropped(mask))
        return silhouettes

    @cached_property
    def people(self) -> Callable[[float], list[LitMesh]]:
        """Performer, companions and bystanders at a time, shared by all cameras."""
        return lru_cache(maxsize=2)(self._light_people)

    @cached_property
    def scenery_view(self) -> Callable[[Camera], SceneryView]:
        """Tracing is slow, so a take and its background share it."""
        return cache(partial(SceneryView, self.scenery))

    def _light_performer(self, time_s: float) -> tuple[Floats, Floats]:
        vertices = self.vertices(time_s)
        worn = [np.tile(a.colour, (len(a.vertices), 1)) for a in self.accessories]
        colours = np.concatenate([self.clothes[garments(self.body.model)] * self.shades, *worn])
        return vertices, colours * self.scenery.light_on(vertices, self.faces, time_s)

    def _light_people(self, time_s: float) -> list[LitMesh]:
        model, (vertices, colours) = self.body.model, self.scene(time_s)
        people = [LitMesh(vertices, self.faces, colours, model.coarse_vertices)]
        for other, colours in self.companions:
            vertices = other.body.posed_vertices(other.act(other.body, time_s))
            light = self.scenery.light_on(vertices, model.faces, time_s)
            people.append(LitMesh(vertices, model.faces, colours * light, model.coarse_vertices))
        for bystander in self.bystanders:
            vertices, faces = bystander.vertices(time_s), model.coarse_faces
            light = self.scenery.light_on(vertices, faces, time_s)
            people.append(LitMesh(vertices, faces, bystander.colours * light, slice(None)))
        return people


def demo_venue() -> Venue:
    """One loop, whose end runs into its start."""
    return Venue.of(DEMO_SEED, DEMO_TROUBLES, duration_s=LOOP_S)


class _VenueView:
    def __init__(self, venue: Venue, camera: Camera) -> None:
        self._venue, self._camera = venue, camera

    def image(self, time_s: float) -> Bytes:
        venue = self._venue
        return self._filmed(venue.people(time_s), time_s, venue.scenery.clearness(time_s))

    def empty_image(self, time_s: float) -> Bytes:
        """Before anyone comes, and under the cloud."""
        return self._filmed([], time_s + _BACKGROUND_S, 0.0)

    def _filmed(self, people: Sequence[LitMesh], time_s: float, clearness: float) -> Bytes:
        view = self._venue.scenery_view(self._venue.true_camera(self._camera, time_s))
        image = view.image(people, time_s, clearness)
        webcam = self._venue.webcams.get(self._camera.name)
        return webcam.filmed(image, time_s) if webcam else image


def _performing(
    act: Callable[[Body, float], Pose], start_s: float, heading: float, body: Body, time_s: float
) -> Pose:
    return moved(act(body, start_s + time_s), heading=heading)
