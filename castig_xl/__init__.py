"""Structural analysis by energy methods. The public API is listed in docs/python.md.

analysis = castig_xl.solve("truss.xlsx")
analysis.deflection("C", "down", unit="mm")
castig_xl.report_html(analysis)
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from castig_xl.errors import CastigError, ClosedFormError, MechanismError

if TYPE_CHECKING:
    from castig_xl.api import Analysis, solve
    from castig_xl.report import report_html

__all__ = ["Analysis", "CastigError", "ClosedFormError", "MechanismError", "report_html", "solve"]

# Loaded on first use, so that `castig --help` does not wait for NumPy.
_HOMES = {"Analysis": "castig_xl.api", "solve": "castig_xl.api", "report_html": "castig_xl.report"}


def __getattr__(name: str) -> Any:
    if name in _HOMES:
        return getattr(import_module(_HOMES[name]), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*globals(), *_HOMES})
