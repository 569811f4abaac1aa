"""What vendors add to a ticker to say where it is listed, and the roots of options that differ from their index's."""

from .words import word_set

# After a point, as Yahoo, Reuters and Stooq write them. A and B are left out, as they are classes of shares.
EXCHANGE_SUFFIXES = word_set(
    codes="l|o|oq|n|us|uk|de|f|pa|as|br|mi|mc|ls|sw|vx|vi|st|ol|co|he|ir|wa|to|v|ax|nz|t|jp|hk|ss|sz|ks|kq|tw|si|ns|bo|"
    "sa|mx|jo|ta|is|jk|kl|bk"
)
# Bloomberg's, after a space. UN, PR, RT and WS are left out, as they also mark units, preferreds, rights and warrants.
EXCHANGE_CODES = word_set(
    codes="us|uw|uq|ua|cn|ct|ln|gr|gy|fp|na|bb|im|sm|sq|pl|sw|se|vx|av|ss|no|dc|fh|id|pw|au|at|nz|jp|jt|hk|ch|ks|tt|sp|"
    "in|is|bz|mm|sj|it|ij|mk|tb"
)
# Bloomberg's last word, before which it may put two letters for the exchange.
MARKET_SECTORS = word_set(en="equity|index|comdty")
INDEX_OF_ROOT = {"spxw": "spx", "spxpm": "spx", "gspc": "spx", "ndxp": "ndx", "rutw": "rut", "vixw": "vix"}
