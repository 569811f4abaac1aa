"""The fields of one asset's history, such as Open, Close and Volume."""

import re

from .meanings import Meanings
from .words import alternatives, vocabulary, word_set

# What may be measured, best first.
PRICE_FIELDS = {
    "adjusted": vocabulary(
        en=r"adj(usted)? (close|closing|price|last)( price)?|adjusted|(close|price) adj\w*|tot return index.*",
        de="(bereinigter|adj) schluss(kurs)?", es="cierre ajustado", fr="cloture ajustee", pt="fechamento ajustado",
        it="chiusura aggiustata", ja="調整後終値", zh="调整后收盘价|后复权收盘价|复权单位净值|累计净值",
        ko="복권종가|수정 종가",
    ),
    "close": vocabulary(
        en="(px |official |last )?clos(e|ing)( price| prices| value| last| index value| level)?|px last|price close"
        "|cls pric",
        de="schluss(kurs|preis|stand)?", fr="(cours de )?cloture", es="(precio de )?cierre",
        pt="(preco de )?fechamento", it="chiusura", nl="slot(koers)?", pl="zamkniecie|kurs zamkniecia",
        tr="kapanis( fiyati)?", sv="stangning(skurs)?|slutkurs", no="sluttkurs", da="lukkekurs", id="penutupan",
        ru="(цена )?закрыти[ея]", ja="収盤|終値", zh="收盘价?|收盤價?|收市价?|收市價?", ko="종가",
        vi="gia dong cua|dong cua",
    ),
    "settlement": vocabulary(en="(px )?settle(ment)?( price)?|settl price", zh="结算价", ja="清算値"),
    "last": vocabulary(
        en="last( traded| trade)?( price)?|ltp", de="zuletzt|letzter( kurs| preis)?", fr="dernier( cours)?",
        es="ultim[oa]", nl="laatste?", pl="ostatnio", sv="senaste", da="sidste", no="siste", tr="simdi|son",
        id="terakhir", vi="lan cuoi", zh="最新价|现价", ko="현재가",
    ),
    "price": vocabulary(
        en="(unit |share |index )?price|obs value|nav per share|net asset value|index (value|level)", de="kurs",
        fr="cours", nl="koers", es="precio", pt="preco|cotacao", it="prezzo", ru="цена", zh="价格|单位净值",
        ja="価格|基準価額",
    ),
    "value": vocabulary(en="nav|value|(px )?mid( price)?", es="valor", de="wert"),
    "return": vocabulary(en="(daily |log |simple |total )?returns?|ret"),
    "unadjusted": vocabulary(codes="prc|retx"),
}  # fmt: skip


def _other_field(**by_language: str) -> re.Pattern[str]:
    return vocabulary(before="(adj(usted)? |px |price |day |daily )?", after="( price| prices)?", **by_language)


_OTHER_FIELDS = {
    "open": _other_field(
        en="open(ing)?", de="eroffn(ung)?(skurs)?|erster", fr="ouv(erture)?", pt="abertura", es="apertura",
        pl="otwarcie", tr="acilis", ru="откр(ытие)?", ja="始値", zh="开盘价?|開盤價?", ko="시가",
    ),
    "high": _other_field(
        en="high(est)?|max", de="hoch|tages hoch", fr="(plus )?haut", es="maxim[oa]", it="massimo", pl="najwyzszy",
        tr="yuksek", nl="hoog", ru="макс(имум)?", ja="高値", zh="最高价?|最高價", ko="고가",
    ),
    "low": _other_field(
        en="low(est)?|min", de="tief|tages tief", fr="(plus )?bas", es="minim[oa]", pl="najnizszy", tr="dusuk",
        nl="laag", ru="мин(имум)?", ja="安値", zh="最低价?|最低價", ko="저가",
    ),
    "bid": _other_field(en="bid", de="geld"),
    "ask": _other_field(en="ask|offer", de="brief"),
    "previous": _other_field(
        en="(prev(ious)?|pre|prior|yesterday s) clos(e|ing)|vwap|wap|average|weighted", zh="前收盘价?|昨收"
    ),
    "average": _other_field(
        en=r"(sma|ema|ma|wma|smavg|moving average) ?\d*( on .*)?|\d+ day (sma|ema|ma|moving average)"
    ),
    "size": _other_field(
        en="market cap(italization)?|mkt cap|cap|shares outstanding|total net assets|aum", zh="总市值|流通市值",
        codes="shrout",
    ),
    "volume": _other_field(
        en="(total |tick |real |quote |base )?vol(ume)?( from| to)?|total volumes|turnover|trades|no of (trades|shares)"
        "|(total )?traded (quantity|value)|shares traded|open int(erest)?|oi",
        de="volumen|umsatz|stucke", pl="wolumen", tr="hacim", ru="объем", ja="出来高|売買高",
        zh="成交[量额額]|成交股數|成交金額", ko="거래량",
    ),
    "change": _other_field(
        en="(% |pct |net |percent )?(change|chg|var|variation)( %| percent| pct)?",
        pt="(% |pct |net |percent )?variacao( %| percent| pct)?",
        it="(% |pct |net |percent )?variazione( %| percent| pct)?",
        ru="изм %", zh="涨跌[幅额]|漲跌價差", ja="前日比", ko="등락률",
    ),
    "action": _other_field(
        en="(ex )?dividends?( amount)?|div cash|(stock )?splits?( coefficient| ratio| factor)?|capital gains"
    ),
}  # fmt: skip
FIELDS = Meanings(PRICE_FIELDS | _OTHER_FIELDS, match="whole")

# Beside a field, these name no asset.
FIELD_QUALIFIERS = word_set(en="bid|ask|mid|raw|unadjusted|unadj|daily")
# The fields by which `xlrisk calc` gives a file one figure for each asset. Scripts depend on the set, so it is fixed.
USUAL_FIELD = alternatives(
    en="open|high|low|clos|adjusted|last|price|settle|bid|ask|mid|nav|value|vwap|vol|ret", de="kurs|schluss"
)
# The whole header of the values, in the form of the ECB, the BIS and the OECD, whose other numbers describe the series.
OBSERVATION_HEADERS = word_set(codes="obs_value")
# The whole header of a column that is left out even where no other is a field.
VOLUME_HEADERS = word_set(en="volume")
