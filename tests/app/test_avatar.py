from dataclasses import replace

import numpy as np
import pytest
from PIL import Image

from analysis.body.builds import shape_for, volume_m3
from analysis.body.dressing import Garment
from analysis.body.footing import Footing
from analysis.body.model import body_model
from analysis.body.outfit import Outfit
from analysis.body.posing import placed, pose_from_degrees
from analysis.body.skeleton import Pose
from analysis.gait.blending import Blend
from analysis.tracking.sphere_body import POSITION
from app.booth.pictures import add_picture, style_of
from app.booth.records import Plan
from app.pipeline.outfit_watcher import OutfitWatcher
from app.render.avatar.character import Avatar
from app.render.live_show import USUAL_AZIMUTH, LiveShow, Visitor
from app.render.presence import Presence, PresenceWatcher
from app.render.style import Look, Style
from app.render.walk_scene import SCENE_S, CastMember, WalkScene
from calibration import InputError

SIZE, GREEN = (320, 180), (0, 255, 0)
BENT = pose_from_degrees(
    upper_arm=(-60, -120, 70), forearm=(-145, 0, 0), thigh=(-120, 0, 0), shin=(150, 0, 0)
)


@pytest.fixture(scope="module")
def avatar():
    return Avatar.of(body_model().body())


@pytest.mark.parametrize(("height_m", "weight_kg"), [(0.95, 14), (1.95, 68), (1.68, 120)])
@pytest.mark.parametrize("long", [False, True])
def test_it_takes_the_build_and_keeps_its_volume_when_it_bends(height_m, weight_kg, long):
    body = body_model().body(shape_for(height_m, weight_kg))
    avatar = Avatar.of(body, Outfit(long_sleeves=long, long_trousers=long, long_hair=long))
    straight, bent = avatar.posed(pose_from_degrees()), avatar.posed(BENT)
    assert np.ptp(straight.vertices[:, 2]) == pytest.approx(height_m, abs=0.04)
    # Its solids overlap, so they hold more than the person.
    litres = 1000 * volume_m3(straight.vertices, straight.faces)
    assert 1.1 * weight_kg < litres < 2 * weight_kg
    assert 1000 * volume_m3(bent.vertices, bent.faces) == pytest.approx(litres, rel=0.04)
    assert np.linalg.norm(straight.normals, axis=1) == pytest.approx(1, abs=1e-6)
    assert len(np.unique(np.sort(straight.faces), axis=0)) == len(straight.faces)


def test_standing_feet_neither_slide_nor_sink_and_a_jump_is_free(avatar):
    rng, footing, body = np.random.default_rng(0), Footing(), avatar.body
    pose = placed(body, pose_from_degrees(thigh=(-15, 0, 0), shin=(30, 0, 0), foot=(-15, 0, 0)))
    sole = avatar.mesh.vertices[:, 2] < 0.001

    def shown(shift):
        moved = Pose(pose.root + shift, pose.rotations)
        return avatar.posed(footing.apply(body, moved, 1 / 30)).vertices[sole]

    soles = np.array([shown(rng.uniform(-0.01, 0.01, 3) - (0, 0, 0.02)) for _ in range(30)])[10:]
    assert np.ptp(soles, axis=0).max() < 0.003 and np.abs(soles[..., 2]).max() < 0.003
    assert [shown((0, 0, 0.3)) for _ in range(6)][-1][:, 2].min() == pytest.approx(0.3, abs=0.01)


@pytest.mark.parametrize("mirrored", [False, True])
def test_in_the_mirror_the_left_hand_is_on_the_visitors_left(avatar, mirrored):
    pose = placed(
        avatar.body,
        pose_from_degrees(left_upper_arm=(0, -90, 0)),
        heading=USUAL_AZIMUTH + np.pi / 2,
    )
    visitor = Visitor(avatar.wearing(Outfit(sleeves=GREEN)), pose)
    image = LiveShow(Style(mirrored=mirrored), np.zeros(2)).draw(SIZE, 0, {0: visitor}).astype(int)
    sleeves = np.nonzero(image[..., 1] > image[..., 0] + image[..., 2])[1]
    assert (sleeves.mean() < SIZE[0] / 2 - 5) == mirrored and abs(sleeves.mean() - SIZE[0] / 2) > 5


def test_each_look_and_the_invitation_is_another_picture(avatar):
    images = [LiveShow(Style(), np.zeros(2)).draw(SIZE, 0, None)]
    for look in Look:
        show = LiveShow(Style(look), np.zeros(2))
        for frame in range(8):
            pose = placed(avatar.body, pose_from_degrees(upper_arm=(0, -20 * frame, 0)))
            image = show.draw(SIZE, frame / 30, {0: Visitor(avatar, pose)})
        assert all(
            (np.abs(image.astype(int) - other).max(axis=2) > 40).sum() > 100 for other in images
        )
        images.append(image)


def test_the_visitor_and_the_cast_are_in_every_shot_of_the_scene():
    hero, other = (
        CastMember.of(Blend().walker(), Outfit(c, c)) for c in ((255, 0, 0), (255, 0, 255))
    )
    scene = WalkScene(SIZE, hero, [other] * 4, Style())
    for time_s in np.linspace(0, SCENE_S - 0.01, 7):
        red, green, blue = scene.draw(time_s).astype(int).transpose(2, 0, 1)
        assert (red > 3 * (green + blue)).sum() > 20 and (
            np.minimum(red, blue) > 4 * green
        ).sum() > 20


def test_colours_are_learnt_from_the_cameras(stage, studio, rig, tmp_path):
    watcher = OutfitWatcher(rig.cameras)
    for processed in stage[1]:
        watcher.add(processed.frame_result)
    for name, garment in (
        ("top", Garment.SHIRT),
        ("trousers", Garment.TROUSERS),
        ("skin", Garment.SKIN),
    ):
        true, learnt = (
            studio.outfit(0.0)[garment][::-1],
            np.array(getattr(watcher.outfit, name)),
        )
        assert learnt / learnt.sum() == pytest.approx(true / true.sum(), abs=0.06), name
    watcher.outfit.write(tmp_path)
    assert Outfit.read(tmp_path) == watcher.outfit


def test_a_visitor_at_the_edge_is_called_back(stage, rig):
    watcher, result = PresenceWatcher(rig), stage[1][-1].frame_result
    state = result.fit.outcome.state.copy()
    state[POSITION][:2] = rig.stage.outline[0]
    strayed = replace(
        result, fit=replace(result.fit, outcome=result.fit.outcome._replace(state=state))
    )
    seen = [
        watcher.add(each, second) for second, each in enumerate((None, result, strayed, result))
    ]
    assert seen == [Presence.NOBODY, Presence.IN_VIEW, Presence.DRIFTING, Presence.IN_VIEW]


def test_an_events_own_pictures_are_copied_and_shown(tmp_path):
    Image.new("CMYK", (40, 90), (255, 0, 255, 0)).save(backdrop := tmp_path / "背景.JPG")
    Image.new("RGBA", (50, 50), (255, 0, 0, 255)).save(logo := tmp_path / "logo.png")
    plan = Plan("", backdrop=add_picture(tmp_path, backdrop), logo=add_picture(tmp_path, logo))
    backdrop.write_text("no picture")
    image = LiveShow(style_of(tmp_path, plan), np.zeros(2)).draw(SIZE, 0, None)
    assert image[5, 5] == pytest.approx(GREEN, abs=5) and tuple(image[12, -12]) == (255, 0, 0)
    with pytest.raises(InputError, match="not a readable picture"):
        add_picture(tmp_path, backdrop)
