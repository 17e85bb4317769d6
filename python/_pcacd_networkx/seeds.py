"""The way back from networkx's random generator to the seed that its caller gave."""

import random

_WORD = 2**32


def _mixed(word: int, factor: int) -> int:
    return (word ^ word >> 30) * factor % _WORD


def _key(state: tuple[int, ...], place: int) -> int:
    """What seeding added to this word of a Mersenne Twister. Each of its three passes can be undone."""
    first = 19650218
    for step in range(1, place + 1):
        first = (_mixed(first, 1812433253) + step) % _WORD
    before, own = ((state[at] + at) % _WORD ^ _mixed(state[at - 1], 1566083941) for at in (place - 1, place))
    return (own - (first ^ _mixed(before, 1664525))) % _WORD


def seed_of(generator: random.Random) -> int:
    """N for an unused `random.Random(N)` with 0 <= N < 2**64, and otherwise a number drawn from it.

    The generator moves on in either case, so that calls which share one differ.
    """
    # Subclasses, such as networkx's wrappers of numpy, have no such state.
    state = generator.getstate() if type(generator) is random.Random else None
    drawn = int(generator.random() * 2**53)
    if state is None:
        return drawn
    low, high = _key(state[1], 5), (_key(state[1], 4) - 1) % _WORD
    # Seeding again proves a candidate, so a Python that seeds otherwise gets the drawn one.
    return next((own for own in (low, low + high * _WORD) if random.Random(own).getstate() == state), drawn)
