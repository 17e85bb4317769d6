"""Small networks of each kind, for the tests of reports and exports."""

import csv
from random import Random

from support import read_csv, solve

FLAGS = {
    "directed": ["--directed"],
    "bipartite": ["--bipartite"],
    "signed": ["--signed"],
    "cpm": ["--quality", "cpm"],
    "layers": ["--layers", "layer"],
    "time": ["--time", "time"],
}
LAYERS = ['</select><b> & "x"', "plain"]


def flags(kinds):
    return [flag for kind in kinds.split() for flag in FLAGS[kind]]


def sample(kinds, *args, nodes=30, links=240, layers=LAYERS, slices=4):
    """Solves three groups, between which some nodes move halfway through. Returns the result, and the
    weight of each (source, target, layer, time, is hostile)."""
    random, ties = Random(1), {}
    while len(ties) < links:
        a, b, time = random.randrange(nodes), random.randrange(nodes), random.randrange(slices)
        is_late = "time" in kinds and 2 * time >= slices
        is_apart = len({0 if is_late and node % 4 == 1 else node % 3 for node in (a, b)}) > 1
        if a == b or (is_apart and random.random() < 0.9):
            continue
        ends = [f"n{a}", f"{'e' if 'bipartite' in kinds else 'n'}{b}"]
        ends = ends if "directed" in kinds or "bipartite" in kinds else sorted(ends)
        layer = random.choice(layers) if "layers" in kinds else None
        is_hostile = "signed" in kinds and is_apart != (random.random() < 0.1)
        key = (*ends, layer, str(2000 + time) if "time" in kinds else None, is_hostile)
        ties[key] = random.choice([1, 2.5]) * (-1 if is_hostile else 1)
    with open("g.csv", "w", newline="") as file:
        rows = [(a, b, weight, layer, time) for (a, b, layer, time, _), weight in ties.items()]
        csv.writer(file).writerows([("source", "target", "weight", "layer", "time"), *rows])
    return solve("g.csv", *flags(kinds), "--effort", "quick", *args), ties


def labels(result, solution):
    """By node and time, which is None in a network without it."""
    header, *rows = read_csv(result.folder / "partitions.csv")
    column = header.index(f"s{solution['id']}")
    return {(row[0], row[1] if "time" in header else None): int(row[column]) for row in rows}
