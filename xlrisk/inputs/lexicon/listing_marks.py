"""What vendors add to a ticker to say where it is listed, and the roots of options that differ from their index's."""

from .words import word_set

# After a point, as Yahoo, Reuters and Stooq write them. A and B are left out, as they are classes of shares.
EXCHANGE_SUFFIXES = word_set(
    codes="l|o|oq|n|us|uk|de|f|pa|as|br|mi|mc|ls|sw|vx|vi|st|ol|co|he|ir|wa|to|v|ax|nz|t|jp|hk|ss|sz|ks|kq|tw|si|ns|bo|"
    "sa|mx|jo|ta|is|jk|kl|bk"
)
# Bloomberg's last word, before which it may put two letters for the exchange.
MARKET_SECTORS = word_set(en="equity|index|comdty")
INDEX_OF_ROOT = {"spxw": "spx", "spxpm": "spx", "gspc": "spx", "ndxp": "ndx", "rutw": "rut", "vixw": "vix"}
