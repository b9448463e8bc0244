"""A fit's joints, each with a confidence that stands for its expected error."""

import numpy as np

from analysis.body.skeleton import JOINT_BONES, PARENTS
from analysis.motion.joints import Joints
from analysis.tracking.evidence import parallax
from analysis.tracking.health import AIRBORNE_M, typical_misfit, views_of
from analysis.tracking.landmarks import LANDMARK_BONES, mean_gaps_m
from analysis.tracking.sphere_body import LEGS_EASE, POSITION, SHAPE, SHAPE_COMPONENTS, sphere_body
from analysis.tracking.tracker import Fit
from foundation.arrays import Bools, Floats
from kernels.tracking.kinematics import place
from kernels.tracking.normal_equations import joint_spreads
from kernels.tracking.silhouette_terms import IN_MASK, SPHERE_WORTH_M, UNSEEN

# The expected error at which the confidence is one half.
HALF_CONFIDENCE_M = 0.05
# A joint with less confidence than this is a guess.
LEAST_SURE = 0.35
# The misfit of the outlines at which a joint is as far off as its spread says.
_LOOSE_AT_M = 0.007
# What is added for a joint that fewer than two cameras see, which is only a likely guess.
_UNSEEN_M = 0.08
# The network is this far from a joint that is right.
_USUAL_GAP_M = 0.04
# Loose clothes and real pictures leave this share of the outline unexplained.
_USUAL_MISFIT = 0.08
# The baggiest trousers stand this many spreads further off the legs than usual ones.
_BAGGY_EASE = 3.2
# Keying is unsure of this share of a person whom the tracker still follows well.
_USUAL_UNSURE = 0.11
# The share of a hidden joint's doubt that the others have too, as the whole pose is less sure.
_HIDDEN_ELSEWHERE = 0.3
# What each sign of doubt adds to a joint's expected error. The last six count only where the
# network has not looked. `benchmarks/confidence.py` checks the result.
SIGNS = {
    "the views pin the joint down loosely": 1.05,
    "the bones beside it match the outlines badly": 0.65,
    "a rival that is nearly as good puts it elsewhere": 0.75,
    "no view is sure of the person there": 0.08,
    "the body hangs in the air while keying is unsure": 1.35,
    "the network's landmarks put it elsewhere": 0.65,
    "cloth or an object hides the bones beside it": 0.015,
    "its limb has never shown itself": 0.1,
    "it is hidden, and no landmarks say where it is": 0.12,
    "keying is unsure of the person": 0.7,
    "the cameras stand close together": 5.6,
    "an odd build fits badly": 0.17,
    "the whole body fits badly": 1.2,
    "the legs have swollen to fill a skirt": 0.1,
}
_WEIGHTS = np.array(list(SIGNS.values()))


def joints_of(fit: Fit) -> Joints:
    confidence = 1 / (1 + expected_errors(fit) / HALF_CONFIDENCE_M)
    return Joints(fit.outcome.joints[JOINT_BONES], confidence)


def expected_errors(fit: Fit) -> Floats:
    """Metres for each of `JOINTS`."""
    unseen = views_of(fit.evidence, fit.outcome, fit.outcome.joints) < 2
    return (_WEIGHTS @ signs_of_doubt(fit) + _UNSEEN_M * unseen)[JOINT_BONES]


def signs_of_doubt(fit: Fit) -> Floats:
    """(signs, bones), in the order of `SIGNS`."""
    body, outcome, evidence = sphere_body(), fit.outcome, fit.evidence
    weight, working = max(evidence.weights.sum(), 1.0), evidence.weights > 0
    local_m = np.sqrt(_beside_joints(outcome.bone_residuals) / (SPHERE_WORTH_M * weight))
    overall_m = np.sqrt(outcome.bone_residuals.sum() / len(body.bones) / (SPHERE_WORTH_M * weight))
    spread_m = joint_spreads(body, place(body, outcome.state), outcome.hessian)
    ambiguity_m = np.zeros(len(PARENTS))
    for joints, trailing in fit.alternatives:
        chance = 1 / (1 + np.exp(min(trailing / (10 + 0.1 * outcome.energy), 30)))
        ambiguity_m = np.maximum(
            ambiguity_m, chance * np.linalg.norm(joints - outcome.joints, axis=1)
        )
    places = outcome.places[working]
    unsupported = 1 - (places == IN_MASK).sum(axis=0) / (places != UNSEEN).sum(axis=0).clip(1)
    unsupported *= (places != UNSEEN).any(axis=0)
    lowest_m = (outcome.spheres[:, 2] - outcome.spheres[:, 3]).min()
    signs = np.zeros((len(SIGNS), len(PARENTS)))
    signs[:4] = (
        spread_m * overall_m / _LOOSE_AT_M,
        local_m,
        ambiguity_m,
        _beside_joints(np.bincount(body.bones, unsupported, len(PARENTS)).astype(float)) ** 2,
    )
    signs[4] = max(lowest_m - AIRBORNE_M, 0) * fit.unsure_share
    signs[6:8] = _hidden_joints(fit.loose), fit.subject.limbs.unshown
    if len(evidence.landmarks):
        gaps_m = mean_gaps_m(evidence.landmarks, outcome.joints)
        signs[5, LANDMARK_BONES] = (gaps_m - _USUAL_GAP_M).clip(0)
        return signs
    narrowness = 1 / max(parallax(evidence.origins[working], outcome.state[POSITION]), 0.3) - 1
    oddness = np.mean(outcome.state[SHAPE][: SHAPE_COMPONENTS + 1] ** 2)
    misfit = max(typical_misfit(evidence, outcome), fit.recent_misfit)
    unaided = (
        fit.unsure_share - _USUAL_UNSURE,
        narrowness * overall_m,
        oddness * misfit,
        misfit - _USUAL_MISFIT,
        outcome.state[LEGS_EASE].max() - _BAGGY_EASE,
    )
    signs[8] = _hidden_joints(fit.loose) + _HIDDEN_ELSEWHERE * fit.loose.any()
    signs[9:] = np.clip(unaided, 0, None)[:, None]
    return signs


def _hidden_joints(loose: Bools) -> Bools:
    return loose | loose[PARENTS.clip(0)]


def _beside_joints(by_bone: Floats) -> Floats:
    """Sums for each bone, as means over the spheres of the two bones that meet at each joint."""
    parents, spheres = PARENTS.clip(0), np.bincount(sphere_body().bones, minlength=len(PARENTS))
    return (by_bone + by_bone[parents]) / (spheres + spheres[parents])
