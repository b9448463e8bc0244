import numpy as np
import pytest

from analysis.graph_method.labels import Label
from analysis.graph_method.mgdb import PAPER_COSTS, ModelGraphDatabase
from analysis.graph_method.mgdb_file import shipped_database
from benchmarks.labels import either_side, strict
from benchmarks.reference import networkx_least_distance
from tools.labelled_graphs import LabelledGraph


def test_strict_agreement_goes_by_length_and_gives_nothing_for_full():
    shares = np.array([[0.2, 0, 0, 0, 0], [0, 0, 0, 0, 0.5], [0, 0, 0, 0, 0.3]])
    truth = LabelledGraph(None, (Label.HEAD, Label.LEG_A, Label.LEG_B), shares)
    assert strict(truth, [Label.FULL] * 3) == either_side(truth, [Label.FULL] * 3) == 0
    exchanged = [Label.HEAD, Label.LEG_B, Label.LEG_A]
    assert (strict(truth, exchanged), either_side(truth, exchanged)) == pytest.approx((0.2, 1))
    assert either_side(truth, [Label.HEAD, Label.LEG_B, Label.LEG_B]) == pytest.approx(0.7)


def test_the_bounded_baseline_finds_the_same_least_distance():
    first, *models = [e for e in shipped_database().examples if len(e.labels) <= 4][:8]
    theirs = networkx_least_distance(first.graph, [model.graph for model in models], PAPER_COSTS)
    ours = ModelGraphDatabase(models, PAPER_COSTS).match(first.graph).distance
    assert theirs == pytest.approx(ours, abs=1e-6)
