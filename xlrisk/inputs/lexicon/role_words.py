"""What a user may call a role in `headers=` and `fill=`, beside any header that a table could have for it."""

from .words import meaning_by_word, word_set

# Each key is the plain header of such a column.
ROLE_OF_WORDS = meaning_by_word(
    {
        "label": word_set(en="label|labels|note|notes|text|comment|ignore|ignored|skip|none|unused|other"),
        "id": word_set(en="id|trade id|identifier"),
        "book": word_set(en="book|portfolio|account|desk"),
        "asset": word_set(en="asset|ticker|symbol|security|instrument"),
        "name": word_set(en="name|description"),
        "quantity": word_set(en="quantity|qty|count|number"),
        "shares": word_set(en="shares"),
        "contracts": word_set(en="contracts|lots"),
        "face": word_set(en="face|face value|par|nominal"),
        "notional": word_set(en="notional"),
        "value": word_set(en="value|money"),
        "market value": word_set(en="market value|mv"),
        "amount": word_set(en="amount"),
        "weight": word_set(en="weight|weights"),
        "side": word_set(en="side|direction|buy sell|long short"),
        "type": word_set(en="type|kind"),
        "call put": word_set(en="call put|put call|right"),
        "underlying": word_set(en="underlying"),
        "currency": word_set(en="currency|ccy"),
        "price": word_set(en="price"),
        "strike": word_set(en="strike"),
        "maturity": word_set(en="maturity|expiry|expiration|end"),
        "start": word_set(en="start"),
        "coupon": word_set(en="coupon|fixed rate"),
        "multiplier": word_set(en="multiplier"),
        "style": word_set(en="style"),
        "buy currency": word_set(en="buy currency|buy ccy|bought currency|receive currency"),
        "buy amount": word_set(en="buy amount|bought amount|receive amount"),
        "sell currency": word_set(en="sell currency|sell ccy|sold currency|pay currency"),
        "sell amount": word_set(en="sell amount|sold amount|pay amount"),
        "as of": word_set(en="as of|asof"),
        "trade date": word_set(en="trade date"),
    }
)

# What `alias=` may say that a cell means. Such an alias is about a word, and not about a column of the market.
TRANSLATIONS = word_set(
    en="buy|sell|long|short|pay|receive|stock|cash|future|forward|call|put|option|bond|swap|american|european|total"
)
