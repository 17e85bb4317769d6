"""What the tests of the second release (commit 199b510) share: its users' input, and a way to run it.

This folder stands for those users, so it is never edited, and needs nothing from the other tests. It holds
names, types and stored content, not the partition that a seed gives or the words of a message. That release
wrote `stored/` from the files of `INPUTS`, with the command lines in the JSON files there.
"""

import csv
import json
import os
import subprocess
from functools import cache
from pathlib import Path

STORED = Path(__file__).parent / "stored"


def stored(name):
    return json.loads((STORED / name).read_text())


@cache
def planted(nodes, edges, size, seed=1):
    """Distinct pairs, most of them inside groups of `size` consecutive nodes. No node is a leaf."""
    state = seed

    def below(limit):
        # A generator of our own, since the stored files need these very graphs under any Python.
        nonlocal state
        state = (state * 6364136223846793005 + 1442695040888963407) % 2**64
        return (state >> 33) % limit

    pairs = dict.fromkeys([(node, node + 1) for node in range(nodes - 1)] + [(0, nodes - 1)])
    while len(pairs) < edges:
        a = below(nodes)
        b = a // size * size + below(size) if below(4) else below(nodes)
        if a != b:
            pairs[min(a, b), max(a, b)] = None
    return list(pairs)


def table(header, rows):
    return header + "\n" + "".join(",".join(map(str, row)) + "\n" for row in rows)


def networks(name, nodes, edges, size):
    def pairs(seed=1):
        return planted(nodes, edges, size, seed)

    def sign(a, b):
        return 1 if a // size == b // size or (a + b) % 5 == 0 else -1

    def thrice():
        return [(a, b, part) for part in (1, 2, 3) for a, b in pairs(part)]

    makers = {
        "": lambda: table("source,target", pairs()),
        "-weights": lambda: table("source,target,weight", ((a, b, 1 + a * b % 7 / 4) for a, b in pairs())),
        "-arcs": lambda: table("source,target", ((a, b) if (a + b) % 3 else (b, a) for a, b in pairs())),
        "-sides": lambda: table("source,target", ((f"a{a}", f"b{b}") for a, b in pairs())),
        "-signs": lambda: table("source,target,weight", ((a, b, sign(a, b)) for a, b in pairs())),
        "-layers": lambda: table("source,target,layer", thrice()),
        "-times": lambda: table("source,target,year", ((a, b, 2020 + part) for a, b, part in thrice())),
        "-start": lambda: table("node,age,team", ((n, n % 3, f"team {n // size}") for n in range(nodes))),
        "-fixed": lambda: table("node,age,camp", [(0, 1, "east"), (size, 1, "east"), (1, 1, "west")]),
        "-cover": lambda: table("node,group", [*((n, n // size) for n in range(nodes)), (0, 1), (1, 2)]),
        "-repeats": lambda: table("source,target", pairs() + pairs()[:3]),
    }
    return {f"{name}{ending}.csv": maker for ending, maker in makers.items()}


# That release had scouts and cores from the middle size on, and another course again from 400,000 edges.
INPUTS = (
    networks("small", 40, 160, 10) | networks("mid", 250, 7600, 50) | networks("large", 2000, 401_000, 500)
)


def given(*names):
    """Writes those of `names` that are inputs, and gives back the first."""
    for name in INPUTS.keys() & names:
        if not Path(name).exists():
            Path(name).write_text(INPUTS[name]())
    return names[0]


def command(line):
    given(*line.split())
    return [os.environ["PCACD"], *line.split()]


def pcacd(line, status=0):
    done = subprocess.run(
        command(line), stdin=subprocess.DEVNULL, capture_output=True, text=True, timeout=300
    )
    assert done.returncode == status, done.stderr
    return done


def ask(line):
    return json.loads(pcacd(f"{line} --json").stdout)


def solve(line):
    return ask(f"solve {line} --out out --force")


def rows(path):
    with open(path, newline="", encoding="utf-8") as file:
        return list(csv.reader(file))


def holds(whole, part):
    """Whether `whole` has all that `part` has. A later release may add fields."""
    if isinstance(part, dict):
        return all(key in whole and holds(whole[key], inner) for key, inner in part.items())
    if isinstance(part, list):
        return type(whole) is list and len(whole) == len(part) and all(map(holds, whole, part))
    return type(whole) is part if isinstance(part, type) else whole == part


def each(names, shape):
    return dict.fromkeys(names.split(), shape)
