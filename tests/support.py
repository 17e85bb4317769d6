"""Runs the real program, and checks its results with networkx."""

import csv
import json
import os
import signal
import subprocess
import time
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

import networkx as nx
import numpy as np
import psutil
import pytest

ROOT = Path(__file__).parent.parent
KARATE = ROOT / "examples/karate.edges"
MISERABLES = ROOT / "examples/les-miserables.edges"
MPIS = ["openmpi", "mpich"]

QUICK = bool(os.environ.get("PCACD_QUICK"))
slow = pytest.mark.skipif(QUICK, reason="--quick leaves out slow tests")


def setting(name):
    if QUICK and name != "PCACD":
        pytest.skip("--quick leaves out MPI")
    return os.environ.get(name) or pytest.fail(f"{name} is not set; run the tests with scripts/test")


def data(path):
    if not os.environ.get("PCACD_DATA"):
        pytest.skip("needs real networks: set PCACD_DATA")
    return Path(os.environ["PCACD_DATA"]) / path


def expected_rows(folder):
    with data(f"{folder}/expected.tsv").open() as file:
        return list(csv.DictReader(file, delimiter="\t"))


def program(mpi=None):
    return setting(f"PCACD_{mpi}" if mpi else "PCACD")


def mpirun(mpi, ranks):
    return [*setting(f"PCACD_MPIRUN_{mpi}").split(), "-n", str(ranks)]


def command(*args, mpi=None, ranks=None):
    return [*(mpirun(mpi, ranks) if ranks else []), program(mpi), *map(str, args)]


def execute(words, status=0, **options):
    """The timeout only turns a hang into a failure."""
    if "input" not in options:
        options["stdin"] = subprocess.DEVNULL
    done = subprocess.run(words, capture_output=True, text=True, timeout=300, **options)
    assert done.returncode == status, done.stderr
    return done


def run(*args, mpi=None, ranks=None, **options):
    return execute(command(*args, mpi=mpi, ranks=ranks), **options)


def refusal(*args, status=1, **options):
    """The one error message of a run that must fail."""
    done = run(*args, status=status, **options)
    errors = [line for line in done.stderr.splitlines() if line.startswith("error: ")]
    assert len(errors) == 1, done.stderr
    return errors[0]


def outcome(*args):
    """What `--json` prints, or None if the input is refused, and the messages."""
    done = subprocess.run(command(*args, "--json"), capture_output=True, text=True, timeout=300)
    assert done.returncode in (0, 1), done.stderr
    return json.loads(done.stdout) if done.returncode == 0 else None, done.stderr


def info(*args, **options):
    return json.loads(run("info", "--json", *args, **options).stdout)


def write(name, content):
    Path(name).write_bytes(content.encode() if isinstance(content, str) else content)
    return name


def write_edges(name, graph):
    nx.write_edgelist(graph, name, data=["weight"] if nx.is_weighted(graph) else False)
    return name


def clustered(nodes=1500):
    """Has hubs, leaves and triangles, and is too large for every run to end alike."""
    graph = nx.powerlaw_cluster_graph(nodes, 2, 0.5, seed=1)
    graph.add_edges_from((node, nodes + node) for node in range(0, nodes, 3))
    return graph


@contextmanager
def running(graph, *args, mpi=None, ranks=None):
    """A solve in the background, once its search has begun, with the processes of its islands."""
    words = command("solve", graph, "--out", "out", "--force", "-vv", *args, mpi=mpi, ranks=ranks)
    with open("log", "w") as log:
        job = psutil.Popen(words, stdin=subprocess.DEVNULL, stdout=log, stderr=log)
    family = [job]
    try:
        wait_until(lambda: "best modularity" in Path("log").read_text() or job.poll() is not None)
        if job.poll() is None:
            family += job.children(recursive=True)
        yield job, [process for process in family if name_of(process) == "pcacd"]
        job.wait(120)
        wait_until(lambda: not any(map(name_of, family)))
    finally:
        for process in family:
            send(process, signal.SIGKILL)


def name_of(process):
    """None once it has ended."""
    with suppress(psutil.NoSuchProcess):
        return process.name() if process.is_running() and process.status() != psutil.STATUS_ZOMBIE else None


def send(process, number):
    with suppress(psutil.NoSuchProcess):
        process.send_signal(number)


def wait_until(condition):
    """The limit only turns a hang into a failure."""
    for _ in range(24_000):
        if condition():
            return
        time.sleep(0.005)
    pytest.fail("waited in vain")


def read_csv(path):
    with open(path, newline="", encoding="utf-8") as file:
        return list(csv.reader(file))


def measures(graph, communities, alpha=1):
    """Each measure by its definition, on the adjacency matrix."""
    matrix = nx.to_numpy_array(graph)
    matrix += np.diag(matrix.diagonal())
    masks = [np.array([node in members for node in graph]) for members in communities]
    inner = [matrix[mask][:, mask].sum(axis=1) for mask in masks]
    degrees = [matrix[mask].sum(axis=1) for mask in masks]
    sizes, inside, volumes = (np.array([part.sum() for part in parts]) for parts in (masks, inner, degrees))
    association, cut = (inside / sizes).sum(), ((volumes - inside) / sizes).sum()
    intra, modularity = (nx.community.modularity(graph, communities, resolution=gamma) for gamma in (0, 1))
    return {
        "modularity": modularity,
        "intra": intra,
        "inter": intra - modularity,
        "conductance": (1 - inside / volumes).sum(),
        "imbalance": sizes.std(),
        "kernel_k_means": 2 * (len(graph) - len(sizes)) - association,
        "ratio_cut": cut,
        "ratio_association": association,
        "community_score": sum(((own / len(own)) ** alpha).mean() * own.sum() for own in inner),
        "community_fitness": (np.concatenate(inner) / np.concatenate(degrees) ** alpha).sum(),
        "modularity_density": association - cut,
        "disconnected_communities": sum(not nx.is_connected(graph.subgraph(c)) for c in communities),
    }


@dataclass
class Result:
    folder: Path
    stdout: str
    stderr: str

    def __post_init__(self):
        self.json = json.loads((self.folder / "result.json").read_text())
        self.run = self.json["run"]
        self.solutions = self.json["solutions"]
        self.chosen = self.solutions[self.json["chosen"]]
        self.best = max(solution["modularity"] for solution in self.solutions)
        self.children = sum(island["children"] for island in self.json["islands"])
        self.partitions = (self.folder / "partitions.csv").read_bytes()

    def labels(self, solution):
        rows = read_csv(self.folder / "partitions.csv")[1:]
        return {
            name: int(row[solution["id"] + 1]) for name, row in zip(self.json["nodes"], rows, strict=True)
        }

    def communities(self, solution):
        groups = nx.utils.groups(self.labels(solution))
        return [groups[number] for number in range(len(groups))]

    def check(self, graph):
        graph = nx.relabel_nodes(graph, str)
        assert sorted(self.json["nodes"]) == sorted(graph)
        for index, solution in enumerate(self.solutions):
            communities = self.communities(solution)
            intra = nx.community.modularity(graph, communities, resolution=0)
            modularity = nx.community.modularity(graph, communities)
            assert (solution["id"], solution["communities"]) == (index, len(communities))
            found = [solution[key] for key in ("intra", "inter", "modularity")]
            assert found == pytest.approx([intra, intra - modularity, modularity], abs=1e-12)
            assert all(nx.is_connected(graph.subgraph(community)) for community in communities)
            assert communities == sorted(communities, key=len, reverse=True)
        for coarse, fine in zip(self.solutions, self.solutions[1:], strict=False):
            assert coarse["intra"] > fine["intra"] and coarse["inter"] > fine["inter"]
        chosen = [int(row[1]) for row in read_csv(self.folder / "communities.csv")[1:]]
        assert chosen == list(self.labels(self.chosen).values())

    def check_levels(self, graph):
        """Gives the communities of each level."""
        graph, (header, *rows) = nx.relabel_nodes(graph, str), read_csv(self.folder / "levels.csv")
        assert header == ["node", *(f"level_{own['level']}" for own in self.json["levels"])]
        levels = []
        for number, entry in enumerate(self.json["levels"], 1):
            groups = nx.utils.groups({row[0]: int(row[number]) for row in rows})
            own = [groups[community] for community in range(entry["communities"])]
            assert entry["modularity"] == pytest.approx(nx.community.modularity(graph, own), abs=1e-12)
            assert own == sorted(own, key=len, reverse=True) and entry["largest"] == len(own[0])
            assert all(nx.is_connected(graph.subgraph(community)) for community in own)
            if levels:
                assert (
                    len({tuple(row[number - 1 : number + 1]) for row in rows}) == len(own) > len(levels[-1])
                )
            levels.append(own)
        chosen = [
            own
            for own, entry in zip(levels, self.json["levels"], strict=True)
            if entry["solution"] is not None
        ]
        assert chosen == [self.communities(self.chosen)]
        return levels


def solve(graph, *args, out="out", **options):
    done = run("solve", graph, "--out", out, "--force", *args, **options)
    return Result(Path(out), done.stdout, done.stderr)
