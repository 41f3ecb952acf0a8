"""Simple LaTeX, as the plain text that means the same."""

import re

from castig_xl.errors import CastigError
from castig_xl.reading.input_limits import EXPRESSION_DEPTH
from castig_xl.reading.matching import quoted
from castig_xl.reading.vocabulary.exercises import (
    LATEX_FRACTIONS,
    LATEX_MICRO,
    LATEX_ROOT,
    LATEX_SIGNS,
    LATEX_WRAPPERS,
)

_MARKS = re.compile(r"[\\$]|_\{|\{,\}")
# The space after a command only ends its name.
_TOKEN = re.compile(r"(\\[A-Za-z]+) ?|(\\?.)")
_NEEDS_NO_BRACKETS = re.compile(r"[,°']|(?:[^\W\d]| )+")


def without_latex(text: str) -> str:
    if not _MARKS.search(text):
        return text
    return " ".join(_Translator(text).whole().split())


class _Translator:
    def __init__(self, text: str) -> None:
        self._text, self._depth = text, 0
        self._tokens = [word or sign for word, sign in reversed(_TOKEN.findall(text.replace("$", "")))]

    def _fault(self, cause: str) -> CastigError:
        return CastigError(f"{quoted(self._text)} cannot be read: {cause}")

    def whole(self) -> str:
        parts = []
        while self._tokens:
            parts.append(self._piece())
        return "".join(parts)

    def _take(self, token: str) -> bool:
        return self._tokens[-1:] == [token] and bool(self._tokens.pop())

    def _until(self, closing: str) -> str:
        parts = []
        while not self._take(closing):
            parts.append(self._piece())
        return "".join(parts).strip()

    def _argument(self) -> str:
        self._take(" ")
        return self._until("}") if self._take("{") else self._piece()

    def _piece(self) -> str:
        if not self._tokens:
            raise self._fault("it ends too soon. Check the braces.")
        self._depth += 1
        if self._depth > EXPRESSION_DEPTH:
            raise self._fault(f"it is nested more than {EXPRESSION_DEPTH} deep. Simplify it.")
        token = self._tokens.pop()
        text = self._command(token[1:]) if token.startswith("\\") else self._sign(token)
        self._depth -= 1
        return text

    def _sign(self, sign: str) -> str:
        if sign == "{":
            inside = self._until("}")
            # Round brackets would make a lone number negative, as in accounts.
            return inside if _NEEDS_NO_BRACKETS.fullmatch(inside) else f"{{{inside}}}"
        if sign == "_":
            return "_" + re.sub("[ ,]", "", self._argument())
        if sign == "^":
            is_grouped, power = self._tokens[-1:] == ["{"], self._argument()
            return power if power in ("°", "'") else f"^({power})" if is_grouped else f"^{power}"
        return " " if sign == "~" else sign

    def _command(self, name: str) -> str:
        if name in LATEX_FRACTIONS:
            return f"(({self._argument()})/({self._argument()}))"
        if name == LATEX_ROOT:
            order = self._until("]") if self._take("[") else ""
            return f"(({self._argument()})^(1/({order})))" if order else f" sqrt({self._argument()})"
        if name in LATEX_WRAPPERS:
            return f" {self._argument()} "
        if name == LATEX_MICRO:
            return "μ" + self._piece().lstrip()  # it begins a unit
        if name not in LATEX_SIGNS:
            command = quoted("\\" + name)
            raise self._fault(f"{command} has no meaning here. Use numbers, symbols and + - * / ^.")
        return LATEX_SIGNS[name]
