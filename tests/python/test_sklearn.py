"""The scikit-learn estimator."""

import pickle
import warnings

import networkx as nx
import numpy as np
import pytest
from scipy import io
from sklearn.datasets import load_digits, make_blobs
from sklearn.metrics import adjusted_mutual_info_score, pairwise_distances
from sklearn.metrics.pairwise import rbf_kernel
from sklearn.neighbors import kneighbors_graph
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.utils.estimator_checks import check_estimator
from support import clustered, solve

from pcacd import PcacdWarning
from pcacd.sklearn import Communities

pytestmark = pytest.mark.filterwarnings("error::pcacd.PcacdWarning")

POINTS, BLOBS = make_blobs(300, n_features=10, centers=4, random_state=0)


@pytest.mark.parametrize("estimator", [Communities(), Communities(3, effort="quick", n_jobs=2)], ids=repr)
def test_scikit_learns_own_checks_pass(estimator):
    warnings.simplefilter("ignore")
    statuses = [check["status"] for check in check_estimator(estimator)]
    assert statuses.count("passed") > 40 and "failed" not in statuses


def test_a_precomputed_graph_gives_the_command_lines_partition():
    graph = nx.to_scipy_sparse_array(clustered(600), dtype=float)
    io.mmwrite("g.mtx", graph, symmetry="symmetric")
    expected = solve("g.mtx", "--seed", 3, "--resolution", 2)
    for given, jobs in (graph, None), (graph.toarray(), -1):
        labels = Communities(affinity="precomputed", resolution=2, random_state=3, n_jobs=jobs).fit_predict(
            given
        )
        assert labels.tolist() == list(expected.labels(expected.chosen).values())


def test_the_neighbour_graph_is_scikit_learns():
    near = kneighbors_graph(POINTS, 7, metric="manhattan")
    for metric, given in (
        ("manhattan", POINTS),
        ("precomputed", pairwise_distances(POINTS, metric="manhattan")),
    ):
        fitted = Communities(n_neighbors=7, metric=metric).fit(given)
        assert np.array_equal(2 * fitted.affinity_matrix_.toarray(), (near + near.T).toarray())


def test_it_finds_blobs_in_a_pipeline_from_a_kernel_and_after_a_pickle():
    pipeline = make_pipeline(StandardScaler(), Communities())
    with pytest.warns(PcacdWarning, match="300 self loops|full matrix"):
        kernel = Communities(affinity="precomputed").fit(rbf_kernel(POINTS.astype(np.float32), gamma=0.02))
    for labels in pipeline.fit_predict(POINTS), pickle.loads(pickle.dumps(kernel)).result_.labels:
        assert adjusted_mutual_info_score(BLOBS, labels) == pytest.approx(1)


def test_a_number_of_clusters_is_met():
    digits = load_digits()
    points, known = digits.data[:600], digits.target[:600]
    found = {count: Communities(count).fit(points) for count in (1, 2, 7, 10, 37, 90)}
    for count, fitted in found.items():
        assert fitted.n_clusters_ == len(set(fitted.labels_)) == count
    assert adjusted_mutual_info_score(known, found[10].labels_) > 0.8


def test_fewer_clusters_than_components_is_a_warning():
    with pytest.warns(PcacdWarning, match="4 components, so there are that many clusters and not 2"):
        assert Communities(2).fit(POINTS).n_clusters_ == 4


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"affinity": "rbf"}, 'affinity must be "nearest_neighbors" or "precomputed"'),
        ({"affinity": "precomputed"}, "must be square, not 300 by 10"),
        ({"n_clusters": 301}, "at most the 300 samples"),
        ({"n_neighbors": 300}, "below the 300 samples"),
        ({"directed": True}, "a neighbour graph has no directions"),
        ({"n_jobs": 0}, "n_jobs must be"),
        ({"random_state": -1}, "random_state must be 0 or more"),
    ],
)
def test_a_mistake_is_named(given, message):
    with pytest.raises(ValueError, match=message):
        Communities(**given).fit(POINTS)
