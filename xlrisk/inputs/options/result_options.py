"""The options that say which figure is wanted, and in what form."""

from ...engine.core import limits
from ...engine.losses.rules import SCALINGS
from .option_entry import Option
from .values import as_keyword, as_text, choice, confidence, flag, or_word, positive, whole

RESULT_OPTIONS = {
    # What is measured.
    "relative": Option(
        flag, "`true` measures the loss from the mean P&L instead of from zero.", "`true`, `false`", "`false`"
    ),
    "scaling": Option(
        choice(*SCALINGS),
        "How to get from one period to a horizon of h. `model` is the method's own rule, `sqrt` multiplies by √h, "
        "`overlap` refits on overlapping h-period changes, `alpha_root` multiplies by h to the power of the tail's "
        "shape, and `simulate` runs the model's paths.",
        "`model`, `sqrt`, `overlap`, `alpha_root`, `simulate`",
        "`model`",
    ),
    "side": Option(
        choice("long", "short"),
        "Which tail to study. `short` takes the rises, which are a short position's losses.",
        "`long`, `short`",
        "`long`",
    ),
    # The form of the result.
    "output": Option(
        as_keyword,
        "Gives another form of result.",
        "listed under each function",
        "the first listed",
    ),
    "annualize": Option(
        or_word(positive, true=True, false=None),
        "Gives volatility per year, by multiplying by the square root of the periods in a year. `true` takes their "
        "number from `period` and the dates.",
        "a number such as 252, `true` or `false`",
        "`false`",
    ),
    "steps": Option(
        whole(1, limits.HORIZON), "The number of periods ahead for `output=forecast`.", "1 to 10,000", "10"
    ),
    "interval": Option(
        confidence,
        "The coverage of a confidence interval around the result.",
        "a level such as 0.9",
        "0.95 in `GEV_RETURN_LEVEL`; no interval in `RISK_TABLE`",
    ),
    "resamples": Option(
        whole(20, 1_000_000),
        "The number of resampled or simulated histories behind an interval or a p-value.",
        "20 to 1,000,000",
        "200 in `RISK_TABLE`, 999 in `VAR_BACKTEST`, 9,999 in `ES_BACKTEST`",
    ),
    "points": Option(
        whole(2, limits.SHEET_ROWS - 1),
        "The largest number of points to return for a chart.",
        "a whole number from 2",
        "50 in `MEAN_EXCESS`, 30 in `GPD_STABILITY`, all in `QQ_POINTS`",
    ),
    "labels": Option(
        flag, "`true` adds the assets' names as a first row and a first column.", "`true`, `false`", "`false`"
    ),
    "top": Option(
        whole(1, limits.SHEET_ROWS),
        "Show only this many lines, those with the largest component VaR. The rest are joined in one row.",
        "a whole number from 1",
        "every line",
    ),
    # Backtests.
    "refit": Option(
        whole(1, limits.CELLS),
        "Fit the model again every so many days, and keep its parameters in between.",
        "a whole number from 1",
        "1",
    ),
    "lags": Option(whole(1, 50), "The number of past days' exceptions in the dynamic quantile test.", "1 to 50", "4"),
    "pvalue": Option(
        choice("asymptotic", "simulated"),
        "How p-values are found. `asymptotic` uses the chi-square distribution. `simulated` is right for a short "
        "record too.",
        "`asymptotic`, `simulated`",
        "`asymptotic`",
    ),
    # The arguments that FRTB_ES takes as options.
    "level": Option(confidence, "The confidence level of `FRTB_ES`.", "a level such as 0.99", "0.975"),
    "method": Option(as_text, "The method of `FRTB_ES`.", "a method's name", "`hist`"),
    "horizon": Option(
        whole(1, limits.HORIZON),
        "In `FRTB_ES`, the number of rows of data that make 10 days. Give 1 if each row is already a 10-day shock.",
        "1 to 10,000",
        "10",
    ),
}
