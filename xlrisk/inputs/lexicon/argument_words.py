"""The words in scenarios, parameters and the terms of options. All are as `options.values.keyword` spells them."""

from .words import meaning_by_word, word_set

# The headers of a table of scenarios.
SCENARIO_NAME = word_set(en="name|scenario")
SCENARIO_START = word_set(en="start|from|start_date|begin")
SCENARIO_END = word_set(en="end|to|end_date")
OTHER_ASSETS = word_set(en="all_assets|all")
SHOCK_HEADERS = word_set(en="shock|move|return|change")

# How the header over a list of marginals begins.
MARGINAL_HEADER_STARTS = word_set(en="marginal|dist")

# Other names for the parameters of a distribution. The normal has its own.
PARAMETER_ALIASES = meaning_by_word(
    {
        "location": word_set(en="mu|mean|loc"),
        "scale": word_set(en="sigma|beta"),
        "xi": word_set(en="shape"),
        "df": word_set(en="nu"),
        "threshold": word_set(codes="u"),
        "observations": word_set(codes="n"),
    }
)
NORMAL_ALIASES = meaning_by_word({"mean": word_set(en="mu|location|loc"), "sd": word_set(en="sigma|scale|volatility")})
SIGN_OF_SIDE = meaning_by_word({1: word_set(en="long"), -1: word_set(en="short")})

CALL_PUT_ALIASES = meaning_by_word({"call": word_set(en="c|calls"), "put": word_set(en="p|puts")})
