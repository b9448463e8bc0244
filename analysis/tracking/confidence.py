"""A fit's joints, each with a confidence that stands for its expected error."""

import numpy as np

from analysis.body.skeleton import JOINT_BONES, PARENTS
from analysis.pose.joints import Joints
from analysis.tracking.health import views_of
from analysis.tracking.sphere_body import sphere_body
from analysis.tracking.tracker import Fit
from kernels.jit import Floats
from kernels.kinematics import place
from kernels.normal_equations import joint_spreads
from kernels.silhouette_terms import SPHERE_WORTH_M

# The expected error at which the confidence is one half.
HALF_CONFIDENCE_M = 0.05
# The misfit of the outlines at which a joint is as far off as its spread says.
_LOOSE_AT_M = 0.007
# What is added for a joint that fewer than two cameras see, which is only a likely guess.
_UNSEEN_M = 0.08


def joints_of(fit: Fit) -> Joints:
    confidence = 1 / (1 + expected_errors(fit) / HALF_CONFIDENCE_M)
    return Joints(fit.outcome.joints[JOINT_BONES], confidence)


def expected_errors(fit: Fit) -> Floats:
    """Metres for each of `JOINTS`, from three signs of doubt.

    They are how loosely the views pin the joint down, how badly the bones beside it match the
    outlines, and how far away a rival that is nearly as good puts it.
    """
    body, outcome = sphere_body(), fit.outcome
    spread = joint_spreads(body, place(body, outcome.state), outcome.curvature)
    spheres = np.bincount(body.bones, minlength=len(PARENTS))
    beside = (outcome.blame + outcome.blame[PARENTS.clip(0)]) / (spheres + spheres[PARENTS.clip(0)])
    weight = max(fit.evidence.weights.sum(), 1.0)
    local, overall = (
        np.sqrt(per_sphere / (SPHERE_WORTH_M * weight))
        for per_sphere in (beside, outcome.blame.sum() / spheres.sum())
    )
    rivalry = np.zeros(len(PARENTS))
    for joints, trailing in fit.rivals:
        chance = 1 / (1 + np.exp(min(trailing / (10 + 0.1 * outcome.energy), 30)))
        rivalry = np.maximum(rivalry, chance * np.linalg.norm(joints - outcome.joints, axis=1))
    errors = spread * overall / _LOOSE_AT_M + 0.6 * local + 0.7 * overall + 0.6 * rivalry
    return (errors + _UNSEEN_M * (views_of(fit.evidence, outcome, outcome.joints) < 2))[JOINT_BONES]
