"""Market risk for Excel and Python. The names below load on first use, so importing this costs nothing."""

from importlib import import_module
from typing import TYPE_CHECKING

from .version import __version__

if TYPE_CHECKING:
    from .api.backtests import Ranking, RollingRisk, es_backtest, rank_methods, rolling, var_backtest
    from .api.books import BookPnl, BookValue, book_pnl, book_value
    from .api.changes import Returns, returns
    from .api.charts import density_points, gpd_stability, mean_excess, qq_points
    from .api.checks import DataCheck, data_check
    from .api.copulas import CopulaTable, copula_table
    from .api.covariances import correlation, covariance, ewma_correlation, ewma_covariance
    from .api.dynamic_correlations import DccParameters, dcc_correlation, dcc_covariance, dcc_fit, dcc_series
    from .api.entropic import EntropicRisk, evar
    from .api.extremes import (
        Curve,
        ReturnLevel,
        gev_distribution,
        gev_quantile,
        gpd_distribution,
        gpd_quantile,
        return_level,
    )
    from .api.fits import fit, regression
    from .api.limit_status import LimitUse, limit_use
    from .api.matrices import (
        Components,
        Draws,
        PsdCheck,
        SquareMatrix,
        cholesky,
        drawn_covariance,
        nearest_psd,
        normal_draws,
        principal_components,
        psd_check,
    )
    from .api.measures import expected_shortfall, risk, risk_series, value_at_risk
    from .api.parametric import risk_from_covariance, risk_from_parameters
    from .api.periods import WorstPeriods, worst_periods
    from .api.portfolios import Contributions, MethodComparison, WhatIf, compare_methods, contributions, what_if
    from .api.regulation import (
        AttributionTest,
        LiquidityAdjusted,
        StressedRisk,
        attribution_test,
        frtb_es,
        stressed_var,
    )
    from .api.shared_results import Figures, Paths, Points
    from .api.stress import Stress, stress
    from .api.vanilla import OptionFigures, implied_volatility, option_price
    from .api.volatilities import ewma_decay, volatility, volatility_series
    from .engine.core.errors import BadInput, NoAnswer, RiskError
    from .engine.core.estimates import Estimates
    from .engine.measurement.model import Risk
    from .engine.validation.es_tests import EsBacktest
    from .engine.validation.var_tests import VarBacktest
    from .evaluation import Result, evaluate

__all__ = [
    "AttributionTest", "BadInput", "BookPnl", "BookValue", "Components", "Contributions", "CopulaTable", "Curve",
    "DataCheck", "DccParameters", "Draws", "EntropicRisk", "EsBacktest", "Estimates", "Figures", "LimitUse",
    "LiquidityAdjusted", "MethodComparison", "NoAnswer", "OptionFigures", "Paths", "Points", "PsdCheck", "Ranking",
    "Result", "ReturnLevel", "Returns", "Risk", "RiskError", "RollingRisk", "SquareMatrix", "Stress", "StressedRisk",
    "VarBacktest", "WhatIf", "WorstPeriods", "__version__", "attribution_test", "book_pnl", "book_value", "cholesky",
    "compare_methods", "contributions", "copula_table", "correlation", "covariance", "data_check", "dcc_correlation",
    "dcc_covariance", "dcc_fit", "dcc_series", "density_points", "drawn_covariance", "es_backtest", "evaluate", "evar",
    "ewma_correlation", "ewma_covariance", "ewma_decay", "expected_shortfall", "fit", "frtb_es", "gev_distribution",
    "gev_quantile", "gpd_distribution", "gpd_quantile", "gpd_stability", "implied_volatility", "limit_use",
    "mean_excess", "nearest_psd", "normal_draws", "option_price", "principal_components", "psd_check", "qq_points",
    "rank_methods", "regression", "return_level", "returns", "risk", "risk_from_covariance", "risk_from_parameters",
    "risk_series", "rolling", "stress", "stressed_var", "value_at_risk", "var_backtest", "volatility",
    "volatility_series", "what_if", "worst_periods",
]  # fmt: skip

# The imports above, for when the program runs.
_NAMES_IN = {
    "api.backtests": "Ranking RollingRisk es_backtest rank_methods rolling var_backtest",
    "api.books": "BookPnl BookValue book_pnl book_value",
    "api.changes": "Returns returns",
    "api.charts": "density_points gpd_stability mean_excess qq_points",
    "api.checks": "DataCheck data_check",
    "api.copulas": "CopulaTable copula_table",
    "api.covariances": "correlation covariance ewma_correlation ewma_covariance",
    "api.dynamic_correlations": "DccParameters dcc_correlation dcc_covariance dcc_fit dcc_series",
    "api.entropic": "EntropicRisk evar",
    "api.extremes": "Curve ReturnLevel gev_distribution gev_quantile gpd_distribution gpd_quantile return_level",
    "api.fits": "fit regression",
    "api.limit_status": "LimitUse limit_use",
    "api.matrices": "Components Draws PsdCheck SquareMatrix cholesky drawn_covariance "
    "nearest_psd normal_draws principal_components psd_check",
    "api.measures": "expected_shortfall risk risk_series value_at_risk",
    "api.parametric": "risk_from_covariance risk_from_parameters",
    "api.periods": "WorstPeriods worst_periods",
    "api.portfolios": "Contributions MethodComparison WhatIf compare_methods contributions what_if",
    "api.regulation": "AttributionTest LiquidityAdjusted StressedRisk attribution_test frtb_es stressed_var",
    "api.shared_results": "Figures Paths Points",
    "api.stress": "Stress stress",
    "api.vanilla": "OptionFigures implied_volatility option_price",
    "api.volatilities": "ewma_decay volatility volatility_series",
    "engine.core.errors": "BadInput NoAnswer RiskError",
    "engine.core.estimates": "Estimates",
    "engine.measurement.model": "Risk",
    "engine.validation.es_tests": "EsBacktest",
    "engine.validation.var_tests": "VarBacktest",
    "evaluation": "Result evaluate",
}


def __dir__() -> list[str]:
    return [*__all__, "udfs"]


if not TYPE_CHECKING:  # A type checker would take any misspelt name for one of these.

    def __getattr__(name: str) -> object:
        if name == "udfs":
            return import_module(".udfs", __name__)
        for module, names in _NAMES_IN.items():
            if name in names.split():
                globals()[name] = getattr(import_module(f".{module}", __name__), name)
                return globals()[name]
        raise AttributeError(f"module 'xlrisk' has no attribute {name!r}")
