"""Matching what people type, and quoting it back to them."""

import difflib
import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache
from itertools import islice

_NOT_ALPHANUMERIC = re.compile(r"[\W_]+")


@lru_cache(maxsize=4096)
def key_of(text: str) -> str:
    """Letters and digits alone, without case or accents."""
    return _NOT_ALPHANUMERIC.sub("", unicodedata.normalize("NFKD", text[:200]).casefold())


def quoted(text: object) -> str:
    shown = "".join(letter if letter.isprintable() else " " for letter in str(text)[:41])
    return f'"{shown}"' if len(shown) <= 40 else f'"{shown[:37]}..."'


def one_typo_apart(first: str, second: str) -> bool:
    """Whether one letter added, dropped, changed or swapped with the next makes them the same."""
    if abs(len(first) - len(second)) > 1:
        return False
    same = next((i for i, (a, b) in enumerate(zip(first, second, strict=False)) if a != b), None)
    if same is None:
        return True
    a, b = first[same:], second[same:]
    return a[1:] in (b[1:], b) or a == b[1:] or (a[:2] == b[1::-1] and a[2:] == b[2:])


def suggestion(typed: str, choices: Iterable[str]) -> str:
    """' Did you mean "E"?', or nothing if no choice is near."""
    by_key = {choice[:40].casefold(): choice for choice in islice(choices, 2000) if choice}
    wanted = typed[:40].casefold()
    near = [key for key in by_key if one_typo_apart(key, wanted)]
    if len(wanted) == 1:
        near.sort(key=lambda key: abs(ord(key[0]) - ord(wanted)))
    else:
        near = difflib.get_close_matches(wanted, near or islice(by_key, 200), 1, 0 if near else 0.65)
    return f" Did you mean {quoted(by_key[near[0]])}?" if near else ""
