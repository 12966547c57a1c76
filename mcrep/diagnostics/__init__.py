"""Tests on a series or on a fit's residuals, and searches for the places where a series changes."""

from mcrep.diagnostics.asymmetry import sign_bias
from mcrep.diagnostics.homogeneity import homogeneity_intervals
from mcrep.diagnostics.independence import bds
from mcrep.diagnostics.inputs import TestResult
from mcrep.diagnostics.mood import change_points
from mcrep.diagnostics.portmanteau import arch_lm, li_mak, ljung_box, variance_rmse
from mcrep.diagnostics.unit_root import adf

__all__ = [
    "TestResult",
    "adf",
    "arch_lm",
    "bds",
    "change_points",
    "homogeneity_intervals",
    "li_mak",
    "ljung_box",
    "sign_bias",
    "variance_rmse",
]
