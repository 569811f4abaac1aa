"""The words that show a table's layout: its preamble, its counts and labels, and its totals."""

from .words import vocabulary, word_set

# The first cell of a line above the header.
PREAMBLE_LABEL = vocabulary(en="currency|source|units?|decimals|frequency|period(icity)?|downloaded|(start|end) date")
# The first cell of another line that describes the series, above the data or below them.
REMARK_LABEL = vocabulary(
    en="(unit )?multiplier|scal(e|ing)|last updated?|updated|highest|lowest|difference|change %|copyright.*|notes?"
    "|(number|no) of (obs|observations|records|rows)|observations|records|rows",
    de="dezimalstellen|dimension|einheit|stand vom|quelle",
)
# The label of a row below the data.
SUMMARY_LABEL = vocabulary(
    en="(grand |sub)?totals?|sum|average|avg|mean|median|std( dev)?|st dev|standard deviation|variance|min(imum)?"
    "|max(imum)?|count"
)
# How a note below the data may begin, however short it is.
NOTICE_STARTS = word_set(en="source")

# The whole header of a column that may count the rows. R and pandas write the codes.
COUNTER_HEADERS = word_set(
    en="row|row number|row name|row names|obs|observation|no|s no|sr no|sl no|day|year|period|week|month|index|id",
    de="nr",
    codes="rownames|t|n|x|unnamed 0",
)
# This stands over row names, and over prices too.
INDEX_HEADERS = word_set(en="index")
# How pandas heads a column that had no header.
UNNAMED = "Unnamed: "
# The whole header of a column that names each row's asset.
ASSET_HEADER = vocabulary(
    en="tickers?|symbols?|assets?|security|instrument|stock|name|series|variable"
    "|(ts |sec |stock |security |fund |scheme )?(code|id)",
    zh="股票代码|代码",
    ja="証券コード|銘柄コード|コード",
    ko="종목코드",
    codes="isin|cusip|sedol|ric|permno|permco|gvkey",
)
