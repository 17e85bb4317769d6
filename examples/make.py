"""Writes the examples of each kind of network beside this file. Needs networkx."""

from collections.abc import Iterable, Iterator
from itertools import combinations
from pathlib import Path
from random import Random

import networkx as nx

Rows = Iterator[tuple[object, ...]]


def members(groups: Iterable[str], size: int) -> list[str]:
    return [f"{group}{number + 1}" for group in groups for number in range(size)]


def are_alike(a: str, b: str) -> bool:
    return a[:-1] == b[:-1]


def mail(random: Random) -> Rows:
    for a, b in combinations(members(["head", "region", "shop"], 7), 2):
        if random.random() < 0.6:
            yield from [(a, b), (b, a)] if are_alike(a, b) else [(a, b)]


def southern_women() -> Rows:
    graph = nx.davis_southern_women_graph()
    yield from ((woman, event) for woman in graph.graph["top"] for event in graph[woman])


def villages(random: Random) -> Rows:
    for a, b in combinations(members(["hill", "lake", "coast"], 7), 2):
        if random.random() < 0.5:
            yield a, b, 1 if are_alike(a, b) != (random.random() < 0.04) else -1


def office(random: Random) -> Rows:
    staff = members(["design", "sales", "support"], 8)
    for a, b in combinations(staff, 2):
        if random.random() < (0.6 if are_alike(a, b) else 0.02):
            yield a, b, 1, "projects"
    for a, b in combinations([name for name in staff if name[-1] in "123"], 2):
        yield a, b, 5, "chat"


def clubs(random: Random) -> Rows:
    for month in range(1, 9):
        club = [node // 15 for node in range(30)]
        if month >= 3:
            club[10:15] = [1] * 5
        if month >= 6:
            club[23:] = [2] * 7
        for a, b in combinations(range(30), 2):
            if random.random() < (0.6 if club[a] == club[b] else 0.02):
                yield f"m{a + 1}", f"m{b + 1}", f"2024-{month:02}"


def save(name: str, comment: str, header: str, rows: Rows) -> None:
    lines = [*(f"# {line}" for line in comment.split("\n")), header]
    lines += (",".join(map(str, row)) for row in rows)
    Path(__file__).with_name(name).write_text("\n".join(lines) + "\n")


if __name__ == "__main__":
    save(
        "mail.csv",
        "Made up. Any two desks may be in touch: both ways on one level and otherwise only downwards.",
        "source,target",
        mail(Random(1)),
    )
    save(
        "southern-women.csv",
        "Who went to which social event (A. Davis with B. B. and M. R. Gardner 1941: Deep South).\n"
        "Exported from networkx's davis_southern_women_graph.",
        "woman,event",
        southern_women(),
    )
    save(
        "villages.csv",
        "Made up. Alliances (1) and feuds (-1) among the villages of three regions.",
        "source,target,weight",
        villages(Random(1)),
    )
    save(
        "office.csv",
        "Made up. Three teams work on projects and three members of each share one busy chat.",
        "source,target,weight,layer",
        office(Random(1)),
    )
    save(
        "clubs.csv",
        "Made up. Who met whom in two clubs: five members switch in March and seven found a third in June.",
        "source,target,month",
        clubs(Random(1)),
    )
