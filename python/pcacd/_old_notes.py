"""The warnings in result folders and pickles of the first two releases, as Python spells them.

Those releases stored each warning only as the command line's text, so its options can be found only by
pattern. Later results store the parts too, which `_spelling` reads. Nothing new belongs here.
"""

import re

from ._options import choices, hints
from ._spelling import keyword

# A flag with the word after it. Quoted text is the user's, and stays as it is.
_FLAG = re.compile(r'"[^"]*"|(?<![^\s(`])--([a-z]+(?:-[a-z]+)*)(?![\w./-]\w)(?: ([^\s;)`]*[^\s;)`,.:]))?')


def _is_value(name: str, word: str) -> bool:
    """Whether `word` belongs to the option, and is not the sentence going on."""
    if name == "header":
        return word in ("yes", "no")
    if word in choices(name) or (name, word) == ("layers", "relation"):
        return True
    return (name == "columns" and "," in word) or bool(re.fullmatch(r"\d+|X|COLUMN", word))


def _respelt(match: re.Match[str]) -> str:
    name, word = (match[1] or "").replace("-", "_"), match[2]
    if name not in hints() and name != "out":
        return match[0]
    if not word or _is_value(name, word):
        return keyword(name, word)
    return f"{keyword(name, None)} {spelt(word)}"


def spelt(text: str) -> str:
    return _FLAG.sub(_respelt, text)
