"""Analyse and design the structure of an IFC model. `__all__` lists all that is public; the rest is internal."""

from design.model.errors import InputError
from ifc_bridge.api import analyze, calc, check, compare, convert, design
from ifc_bridge.results import CalcResult, CheckResult, Comparison, Conversion, ElementResult, Results

__all__ = [
    "CalcResult",
    "CheckResult",
    "Comparison",
    "Conversion",
    "ElementResult",
    "InputError",
    "Results",
    "analyze",
    "calc",
    "check",
    "compare",
    "convert",
    "design",
]
