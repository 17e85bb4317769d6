"""Writes the examples of each kind of network beside this file. Needs networkx."""

import math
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


# By occasion and by basket: each product with its aisle.
BASKETS = {
    "cooking": [
        "flour:baking, sugar:baking, yeast:baking, cocoa:baking, vanilla:baking, icing:baking, "
        "raisins:baking, almonds:baking, butter:dairy, eggs:dairy",
        "spaghetti:pantry, passata:pantry, olive oil:pantry, pesto:pantry, capers:pantry, olives:pantry, "
        "penne:pantry, basil:produce, garlic:produce, parmesan:dairy",
        "rice:pantry, lentils:pantry, coconut milk:pantry, cumin:pantry, chutney:pantry, ginger:produce, "
        "chillies:produce, spinach:produce, onions:produce, yoghurt:dairy",
    ],
    "party": [
        "lager:drinks, cider:drinks, cola:drinks, lemonade:drinks, tonic:drinks, ice:frozen, crisps:snacks, "
        "peanuts:snacks, pretzels:snacks, salsa:snacks",
        "burgers:meat, sausages:meat, ribs:meat, chicken wings:meat, steak:meat, buns:bakery, "
        "ketchup:pantry, sweetcorn:produce, charcoal:household, napkins:household",
        "champagne:drinks, rosé:drinks, port:drinks, brie:dairy, stilton:dairy, smoked salmon:meat, "
        "figs:produce, truffles:snacks, baguette:bakery, candles:household",
    ],
    "home": [
        "bleach:household, sponges:household, bin bags:household, detergent:household, gloves:household, "
        "foil:household, dusters:household, polish:household, kitchen roll:household, vinegar:pantry",
        "nappies:baby, wipes:baby, formula:baby, purée:baby, rusks:baby, bibs:baby, dummies:baby, "
        "baby oil:baby, bananas:produce, coffee:drinks",
        "shampoo:toiletries, soap:toiletries, toothpaste:toiletries, floss:toiletries, razors:toiletries, "
        "deodorant:toiletries, plasters:toiletries, lotion:toiletries, tissues:household, "
        "batteries:household",
    ],
}


def grocery(random: Random) -> tuple[list[tuple[object, ...]], list[tuple[object, ...]]]:
    """The pairs that were bought together, and the products."""
    places, products = list[tuple[str, str]](), list[tuple[object, ...]]()
    for occasion, baskets in BASKETS.items():
        for basket in baskets:
            for name, aisle in (own.split(":") for own in basket.split(", ")):
                price = random.uniform(1, 5) * (3 if basket.startswith("champagne") else 1)
                products.append((f"p{len(places) + 101}", name, aisle, f"{price:.2f}", random.randint(1, 4)))
                places.append((occasion, basket))
    pairs: list[tuple[object, ...]] = []
    for (a, first), (b, second) in combinations(enumerate(places), 2):
        shared = (first[0] == second[0]) + (first == second)
        if random.random() < (0.02, 0.3, 0.85)[shared]:
            pairs.append((products[a][0], products[b][0], random.randint(1, 3 + 3 * shared)))
    return pairs, products


def grid(random: Random) -> tuple[list[tuple[object, ...]], list[tuple[object, ...]]]:
    """The lines of a power grid, and its stations. Demand is far higher in a city in the west."""
    places = [
        (x + random.uniform(-0.35, 0.35), y + random.uniform(-0.35, 0.35))
        for x in range(15)
        for y in range(8)
    ]
    near = nx.Graph()
    for (a, first), (b, second) in combinations(enumerate(places), 2):
        if (length := math.dist(first, second)) < 1.7:
            near.add_edge(a, b, weight=length)
    tree = nx.minimum_spanning_tree(near)
    lines = sorted(
        edge
        for *edge, length in near.edges(data="weight")
        if tree.has_edge(*edge) or length < 1.25 and random.random() < 0.6
    )
    stations: list[tuple[object, ...]] = [
        (
            f"s{node + 1}",
            round(random.uniform(5, 30) * (1 + 5 * math.exp(-(math.dist(place, (3, 4)) ** 2) / 6))),
            f"{place[0]:.2f}",
            f"{place[1]:.2f}",
        )
        for node, place in enumerate(places)
    ]
    return [(f"s{a + 1}", f"s{b + 1}") for a, b in lines], stations


def save(name: str, comment: str, header: str, rows: Iterable[tuple[object, ...]]) -> None:
    lines = [*(f"# {line}" for line in comment.split("\n")), header]
    lines += (",".join(map(str, row)) for row in rows)
    Path(__file__).with_name(name).write_text("\n".join(lines) + "\n", "utf-8")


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
    pairs, products = grocery(Random(1))
    save(
        "baskets.csv",
        "Made up. How often two of a shop's products were in one basket.",
        "source,target,weight",
        pairs,
    )
    save("products.csv", "Made up. The products of baskets.csv.", "id,name,aisle,price,supplier", products)
    lines, stations = grid(Random(1))
    save("grid.csv", "Made up. The lines of a power grid.", "source,target", lines)
    save(
        "stations.csv",
        "Made up. The stations of grid.csv: demand in MW and position.",
        "id,load,x,y",
        stations,
    )
