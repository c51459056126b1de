"""Checks of a finished result and of the paper's claims, from the result's files and physics."""

from validation.checks import validate
from validation.delivery import first_percentile_mw, frequency_trace
from validation.errors import FolderError
from validation.report import Check, Exposure, Report, Security
from validation.whole_units import held_online

__all__ = [
    "Check",
    "Exposure",
    "FolderError",
    "Report",
    "Security",
    "first_percentile_mw",
    "frequency_trace",
    "held_online",
    "validate",
]
