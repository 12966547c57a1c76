"""Tests on a series or on a fit's residuals. Each gives a `statistic` and its `p_value`."""

from mcrep.diagnostics.independence import bds
from mcrep.diagnostics.inputs import TestResult
from mcrep.diagnostics.mood import change_points
from mcrep.diagnostics.portmanteau import arch_lm, li_mak, ljung_box, variance_rmse

__all__ = ["TestResult", "arch_lm", "bds", "change_points", "li_mak", "ljung_box", "variance_rmse"]
