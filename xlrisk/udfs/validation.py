"""Out-of-sample forecasts, backtests and the regulatory measures."""

from typing import Any

from ..api import backtests, regulation
from ..api.backtests import RANKED, ROLLING_OPTIONS
from ..api.calls import relayed
from ..api.method_options import ANY_METHOD
from ..engine.core.arrays import Settings
from ..engine.core.results import name_value
from ..inputs.arguments.backtest_series import BACKTEST_READERS, BACKTEST_READING
from .portfolio import METHODS_HELP
from .registry import Rows, section

worksheet = section("Backtests and regulation")
_FRTB_ARGUMENTS = ("method", "level", "horizon")  # The formula takes them as options.
_WINDOW = "The number of earlier days behind each forecast. Default 250."
_PNL = "Each day's P&L. A gain is positive."
_VAR = "The VaR that was forecast for each of those days. A loss is positive."
_ROLLED = "ROLLING_VAR(Stocks)"


@worksheet('Stocks, 0.99, 1000000, 750, "garch"', options=ROLLING_OPTIONS, window=_WINDOW)
def rolling_var(data: Any, level: Any, position: Any, window: Any, method: Any, options: Settings) -> Rows:
    """Each day's P&L beside the VaR and ES that were forecast for it from earlier days only.

    A day without a forecast has #N/A, and the reason in place of its exception. With `holdings=shares`, each day's
    position is what the shares were worth the evening before.
    """
    record = relayed(backtests.rolling(data, level, position, window, method, options=options))
    flags: list[Any] = record.exceptions.astype(float).tolist()
    for row, reason in record.problems.items():
        flags[row] = f"no forecast: {reason}"
    columns = (record.timeline.cells(), record.pnl.tolist(), record.var.tolist(), record.es.tolist(), flags)
    header = [record.timeline.title, "P&L", "VaR", "ES", "Exception"]
    return [header, *map(list, zip(*columns, strict=True))]


@worksheet(
    f"{_ROLLED}, {_ROLLED}, 0.99",
    required=2,
    options=backtests.VAR_TEST_OPTIONS,
    readers=BACKTEST_READERS,
    pnl=_PNL,
    var=_VAR,
)
def var_backtest(pnl: Any, var: Any, level: Any, options: Settings) -> Rows:
    """Tests of a VaR model's record: exceptions, Kupiec, independence, dynamic quantile and the Basel zone.

    An exception is a day whose loss exceeded the VaR, or whose P&L or VaR is missing. A small p-value is evidence
    against the model. The zone uses all the days given. The capital multipliers (at 99%) and the desk limit (at 99% and
    97.5%) use the latest 250, and are #N/A with fewer. `pnl` and `var` may each be a whole ROLLING_VAR table.
    """
    return relayed(backtests.var_backtest(pnl, var, level, options=options)).table()


@worksheet(
    f"{_ROLLED}, {_ROLLED}, {_ROLLED}, 0.99",
    required=3,
    options=backtests.ES_TEST_OPTIONS,
    readers=BACKTEST_READERS,
    pnl=_PNL,
    var=_VAR,
    es="The ES that was forecast for each of those days, at the same level.",
)
def es_backtest(pnl: Any, var: Any, es: Any, level: Any, options: Settings) -> Rows:
    """Tests of an ES model's record: Acerbi-Szekely and exceedance residuals.

    A small p-value means understated risk.
    """
    return relayed(backtests.es_backtest(pnl, var, es, level, options=options)).table()


@worksheet(
    'Stocks, 0.99, 1, 500, "normal, hist, garch:t"',
    options=ROLLING_OPTIONS,
    window=_WINDOW,
    methods=f"{METHODS_HELP} Default: {', '.join(RANKED)}.",
)
def model_rank(data: Any, level: Any, position: Any, window: Any, methods: Any, options: Settings) -> Rows:
    """Ranks methods by how well they forecast past VaR and ES, and shows their backtests.

    The score is the Fissler-Ziegel loss, and lower is better. The 90% model confidence set holds the methods that
    cannot be told apart from the best. All are judged out of sample on the same days. A method that fails to forecast
    on over 5% of the days is not ranked, and its row says why.
    """
    return relayed(backtests.rank_methods(data, level, position, window, methods, options=options)).table()


@worksheet("Prices, 0.99, Holdings", options=ANY_METHOD)
def stressed_var(data: Any, level: Any, position: Any, horizon: Any, method: Any, options: Settings) -> Rows:
    """The 250-day window in which today's position has its greatest VaR: its dates, VaR and ES.

    Here `window` is the length of the stressed period. Start and End are the dates of its first and last change.
    """
    worst = relayed(regulation.stressed_var(data, level, position, horizon, method, options=options))
    dates = worst.timeline.cells()
    return name_value({"Start": dates[0], "End": dates[-1], "VaR": worst.var, "ES": worst.es})


@worksheet(
    'Prices, Holdings, {"SP500", 10; "NASDAQ", 10; "WTI", 20}',
    required=3,
    options=regulation.FRTB_OPTIONS.plus(*_FRTB_ARGUMENTS),
    outputs=("value", "table"),
    horizons="Liquidity horizons of 10, 20, 40, 60 or 120 days: one for each column, or a table of name and horizon.",
)
def frtb_es(data: Any, position: Any, horizons: Any, options: Settings) -> Any:
    """FRTB's liquidity-adjusted 97.5% ES, from overlapping 10-day shocks.

    `output=table` shows the ES of each liquidity horizon too. The result is not scaled to a stressed period or summed
    over risk classes: do those steps in your sheet.
    """
    given = {name: options[name] for name in _FRTB_ARGUMENTS if name in options}
    adjusted = relayed(regulation.frtb_es(data, position, horizons, **given, options=options))
    return adjusted.table() if options.get("output") == "table" else adjusted.es


@worksheet(
    "PRICE_RETURNS(Stocks), PRICE_RETURNS(Tech)",
    required=2,
    options=BACKTEST_READING,
    readers=BACKTEST_READERS,
    hypothetical="Each day's hypothetical P&L, from the front office's prices.",
    theoretical="Each day's risk-theoretical P&L, from the risk model.",
)
def pla_test(hypothetical: Any, theoretical: Any, options: Settings) -> Rows:
    """FRTB's P&L attribution test on the latest 250 days: Spearman, Kolmogorov-Smirnov and the zone."""
    return relayed(regulation.attribution_test(hypothetical, theoretical, options=options)).table()
