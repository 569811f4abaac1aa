"""Words by which a column that is not read is known to do no harm, or to hold a term that is not priced."""

from .meanings import Meanings
from .words import vocabulary, word_set

_OWNER = "trade|deal|order|exec|client|account|acct|con|sec|security|position|contract|instrument|user|book|tx|txn|row"

# A header with one of these words is over a label, whatever its other words are.
IDENTIFIER = vocabulary(
    en=f"({_OWNER})?ids?|identifiers?|serial|ticket|uuid|(trade|deal|order|line|row|lot|item|seq) (no|nr|num|number)"
    "|^(no|nr|row|line|item|seq|rank|key|unnamed \\d+)$|ratings?|sectors?|industry|industries|country|domicile"
    "|counterpart(y|ies)|cpty|accounts?|acct|trader|broker|custodian",
    de="branchen?|sektor(en)?|land|kontrahent|gegenpartei|bonitat|lagerstelle",
    fr="secteurs?|pays|contrepartie|compte|notation|identifiant",
    es="pais|cuenta|contraparte|industria|calificacion",
    it="settore|paese|conto|controparte",
    pt="setor|conta|corretora|instituicao",
    nl="rekening|tegenpartij",
    sv="bransch",
    pl="branza|kraj|rachunek|lp",
    ru="сектор|отрасль|страна|счет",
    zh="行业|国家|账户",
    ja="業種|口座",
    ko="업종|계좌",
    codes="isin|cusip|sedol|figi|lei|uti|usi|cik|wkn|gics|icb|naics|sic|trbc|bics",
)
# A header with one of these words is over a result or a statistic, whatever its other words are: Yield to Call.
RESULT = vocabulary(
    en="p & l|p l|pl|pnl|g l|gains?|loss(es)?|profits?|(un)?reali[sz]ed|durations?|dur|convexity|yield to|costs?"
    "|weights?|weightings?|accrued|fees?|commissions?|tax(es)?|chng|chg|changes?|performance|contribution",
    de="gewinn|verlust|entwicklung|veranderung|stuckzins(en)?|gebuhr(en)?|einstand\\w*|kaufkurs|kaufwert|g v",
    fr="plus value|moins value|variation|frais|prix de revient|pru|coupon couru",
    es="ganancia|perdida|plusvalia|variacion|coste|costo",
    it="utile|perdita|variazione|carico|rateo",
    pt="lucro|variacao|custo|rentabilidade",
    nl="winst|verlies|resultaat",
    sv="gav|avkastning",
    pl="zysk|strata|zmiana|koszt|udział",
    ru="прибыль|доля",
    zh="盈亏|成本\\w*",
    ja="評価損益|損益|取得\\w*",
    ko="평가손익|수익률",
    codes="ytm|ytw|ytc|oas|oad|dv ?01|pv ?01|cs ?01|bpv|krd|wal",
)
# Any other header with one of these words may be over a term, though it has a harmless word too: Call Status.
BEARS_ON_PRICE = vocabulary(
    en="strike|barrier|knock|trigger|rebate|^caps?|(rate|coupon|life) caps?|floors?|resets?|fixings?|float(ing)?"
    "|calls?|puts?"
    "|leverage|gearing|participation|pay offs?|payouts?|averaging|observations?|amorti[sz]\\w+|sink(ing)?|steps?|lag"
    "|exercise|quanto|inflation|deliverable|upfront|recovery|redemption|convenience|repo|borrow|foreign|domestic"
    "|(principal|notional|initial|final) exchange|legs?|stub|index|forward|compounding"
    "|premium (currency|ccy)"
)
LABEL = vocabulary(
    en="location|regions?|geography|continent|exchange|exch|venue|market|mic|listing|issuer|issuing|parent|company"
    "|names?|desc|description|alias|model|portfolio|fund|strategy|desk|book|entity|client|customer|owner"
    "|manager|analyst|pm|mgr|advis[eo]r|adviser|team|holder|member|person|sales|approver|booked by|author|office"
    "|^(is )?(active|enabled|live|valid|reviewed|approved|confirmed|verified|reconciled|restricted|hedged)$"
    "|dealer|clearing|cleared|ccp|bank|platform|source|system|user|group|groups|segment|theme|sleeve|bucket|tags?|tier"
    "|classification|seniority|ranking|secured|status|state|value level|hierarchy|benchmark|bench|netting|csa"
    "|margin type"
    "|recommendation|signal|view|outlook|consensus|advice|opinion|trend|share class|holding period|term$|tenor$|st lt"
    "|lt st|reinvest|esg|moodys?|moody s|fitch|s & p|quality|asset (class|group)|open close|order type|position effect"
    "|time in force|liquidity|tickers?|symbols?|^codes?$|^ref$|^reference$|version|section|header"
    "|open positions|class of shares|cfi",
    de="borse|borsenplatz|handelsplatz|emittent|depot|anlageklasse|standort|strategie",
    fr="bourse|marche|place|emetteur|portefeuille|zone",
    es="bolsa|mercado|emisor|cartera",
    it="borsa|mercato|emittente|portafoglio",
    nl="beurs|regio",
    sv="marknad",
    pl="giełda|rynek|nazwa|portfel",
    ru="биржа|название|наименование",
    zh="交易所|市场",
    ja="市場",
    ko="종목명",
)
STATISTIC = vocabulary(
    en="delta|gamma|vega|theta|rho|vanna|volga|beta|greeks?|var|es|risk$|yields?|yld|returns?|income|interest$|life"
    "|(z|g|i|t|asw|option adjusted|benchmark|treasury|bid ask) spread|asw|bid|ask|offer|high|low|open|prev"
    "|previous|prior"
    "|yesterday|52 (wk|week)|volume|adv|(market|mkt) cap(italization)?|outstanding|intrinsic|intr|extrinsic"
    "|ext|time value"
    "|moneyness|in the money|itm|otm|break even|probability|prob|pop|theo|theoretical|dte|days$|^days|d s opn|age|ttm"
    "|(years?|time) to (maturity|expiry|expiration)|(margin|maintenance|maint) (req|requirements?)"
    "|(initial|maintenance|variation) margin|buying power|bp effect|net liq|haircut|collateral|limits?|target"
    "|stop|score"
    "|p e|eps|earnings|ex (div|dividend|date)|(last|next) (div|dividend)|(div|dividend) pay date|^pay date"
    "|(fx|exchange|conversion) rate|^fx$|rate to base|(base|reporting|report|fund|portfolio) (currency|ccy)"
    "|(trade|traded|avg|average|entry|purchase|buy(ing)?|fill|exec\\w*|deal|t) (price|px)"
    "|^avg$|invested|proceeds|paid|comm"
    "|(purchase|acquisition|entry|book) value|^tax basis|(percent|percentage|pct|%) (of|net)|net assets|nav"
    "|aum|percentage|fineness"
    "|(pending|available|settled|unsettled|loaned|pledged) (qty|quantity|shares)|creation units?|conversion factor"
    "|issue (price|size)|amount issued|iv (rank|percentile)|tick (size|value)"
    "|min(imum)? (piece|denomination|increment)|calendars?|holidays?|business day|roll",
    de="\\w*rendite|effektivverzinsung|wechselkurs|devisenkurs|vortag|restlaufzeit|anteil",
    fr="rendement|sensibilite|taux de change",
    es="rentabilidad|rendimiento|duracion|tipo de cambio",
    it="rendimento|cambio",
    pl="rentownosc",
)
# When something was recorded, bought or last priced. None of these says when a trade starts or ends.
DATE_OF_RECORD = vocabulary(
    en="as of|as at|time stamp|updated?|modified|created|entered|acquired|opened|purchased|vesting|last tr(ade)?"
    "|(price|pricing|quote|entry|booking|order|file|load|run|lot|extract|record|data|trade) (date|time)"
    "|^time$|^date time$"
    "|(first|next|last|previous) (coupon|cpn|payment|pay) date|last (trading|trade) (day|date)|first notice"
    "|(contract|delivery) month",
    de="kaufdatum|kursdatum|uhrzeit|handelstag",
    fr="date d achat",
    es="fecha de compra",
    pl="data zakupu",
)
# These are harmless on a bond. On a swap they may be its start.
DATE_OF_SETTLING = vocabulary(en="(settle|settlement|value) (date|dt)|^settle$")
DATE_OF_ISSUE = vocabulary(
    en="(issue|issuance|dated|accrual|accrual start|interest accrual) date",
    de="emissionsdatum|zinslaufbeginn",
    fr="date d emission",
    es="fecha de emision",
)
# On a bond this is how it is quoted, and on a swap it is added to a leg.
BARE_SPREAD = vocabulary(en="(spread|sprd)( bps?| %)?")
FIXED_RATE = vocabulary(en="fixed|swap")

# Headers of terms that are not priced.
PRINCIPAL_FACTOR = vocabulary(
    en="(pool|pay down|current|principal|principal adjust(ment)?|sink(ing)?( fund)?|amorti[sz]ation|inflation|index"
    "|indexation|cpi|rpi|bond|mbs|face|par|notional) (factor|ratio|coefficient)",
    de="(pool|index|inflations) (faktor|koeffizient|verhaltniszahl)",
    fr="coefficient d indexation",
    es="coeficiente de indexacion",
    it="coefficiente di indicizzazione",
)
NOTIONAL_CURRENCY = vocabulary(en="(notional|nominal|amount|quantity|qty|dealt) (currency|ccy|cur)")
BARE_FACTOR = word_set(en="factor", de="faktor", fr="facteur", it="fattore", pt="fator")
MARGIN = vocabulary(en="margin|spread|qm", de="marge|aufschlag", es="margen|diferencial", it="margine", pl="marza")
ASKING = vocabulary(en="^is|^has|flag|indicator|ind|y n")
# Headers over who holds or issues a line. A desk may be called Inflation, and an issuer CPI.
PARTY = vocabulary(
    en="issuer|ticker|parent|counterpart(y|ies)|cpty|desk|book|strategy|theme|sleeve|portfolio|fund|account|trader"
)
# Headers under which a word such as Floating or Barrier can only be a term.
OF_TERMS = vocabulary(
    en="coupons?|cpn|rate|interest|pay ?offs?|payouts?|options?|exotic|exercise|inflation|indexation|legs?|structure",
    de="kupon\\w*|\\w*zins\\w*|options\\w*",
    fr="taux",
    es="cupon|interes|tasa",
    it="cedola|tasso",
    pt="cupom|taxa|indexador",
    sv="kupong\\w*|rant\\w+",
    pl="oprocentowani[ae]",
    ru="купона?|ставк[аи]",
    zh="\\w*(利率|票息)\\w*",
    ja="\\w*金利\\w*",
)
# Terms that are everyday words too. The first are also places and industries.
PLACE_OR_INDUSTRY_CELL = vocabulary(en="asian|bermudan?|digital|binary|barrier")
EVERYDAY_CELL = vocabulary(
    en="(\\w+ ){0,2}inflation|tips|float(ing)?|variable|adjustable|average (rate|price)",
    de="variabel",
    es="inflacion",
    it="inflazione|variabile|foi",
    pt="variavel",
    pl="inflacja",
    codes="ipc|vpi|flt",
)
PLACE_OR_INDUSTRY = vocabulary(
    en="regions?|geography|continent|country|domicile|location|market|exchange|session|sectors?|industry|industries",
    de="land|branchen?|sektor",
    fr="pays|zone|marche|secteur",
    es="pais|mercado|industria",
    it="paese|mercato|settore",
)
BASE_OF_AN_INDEX = vocabulary(en="base|ref|reference|initial|start|dated", de="basis")
BARE_INDEX = word_set(en="index|idx")
COMPARED_WITH = vocabulary(en="benchmark|bench|curve|discount(ing)?|hedge")
REMARKS = vocabulary(
    en="notes?|comments?|remarks?|memo", de="notiz(en)?|kommentar|bemerkung(en)?", fr="commentaires?", es="notas?"
)
REMARK_ON_TERMS = vocabulary(
    en="american|short|sold|written|adjusted|mini|cpi|rpi|hicp|default(ed)?",
    de="amerikanisch|kundbar|variabel|inflations\\w+",
    fr="americaine|remboursable|indexee?",
    es="americana|flotante",
)
INFLATION_INDEX = vocabulary(codes="(us|uk|eu|fr)?(cpi|rpi|hicp)(xt?)?|cpurnsa|cptfemu|zcis|zciis|yyiis")
CALL_COLUMNS = Meanings(
    {
        "call price": vocabulary(en="(\\w+ )?call (price|px|strike)( %)?", de="kundigungskurs"),
        "call date": vocabulary(
            en="(\\w+ ){0,2}call (date|dt)|(next|first|nxt|par) call|callable (from|on|date)",
            de="kundigungs(termin|datum)",
            fr="date de call",
        ),
        "callable": vocabulary(en="(is )?callable( flag| y n)?|call (flag|feature|type)", de="kundbar"),
    },
    match="whole",
)

# Cells that are the whole of a term.
YES = word_set(en="y|yes|true|x", de="ja|j|wahr", fr="oui|vrai", es="si", pt="sim", pl="tak", codes="1")
NO = word_set(en="n|no|false|none", de="nein|falsch", fr="non|faux", pt="nao", pl="nie", codes="0")
MAKE_WHOLE = vocabulary(en="make whole( call)?|non callable|not callable|nc")
PLAIN_TERM = vocabulary(
    en="(plain )?vanilla|plain|standard|regular|bullet|at maturity|fix(ed)?( rate| coupon)?"
    "|zero( coupon| cpn)?|discount"
    "|straight|conventional|nominal|none|physical|cash( settled)?|(senior|sr)( unsecured| secured)?|unsecured"
    "|(mod|modified )?following|fixed (for |vs |to )?float(ing)? swap|ois|otc|listed",
    de="fest|festzins|festverzinslich",
    fr="(taux )?fixe",
    es="fij[oa]",
    it="(tasso )?fisso",
    pt="fix[oa]|prefixado",
    nl="vast",
    pl="stał[aey]",
    zh="固定(利率)?",
)
_PLACE = "(us|usd|usa|uk|gb|gbp|eu|eur|euro|eurozone|emu|fr|de|es|it|ca|cad|au|aud|jp|jpy|se|sek|za|zar|nz|ch|il)"
INFLATION_CELL = vocabulary(
    before=f"({_PLACE} )?",
    after="( (u|h|x|xt|ex tobacco|nsa|sa|urban|all items|index|linked|bonds?|swaps?|yoy|zc|\\d+ m?|lag|%))*",
    en="cpi|rpi|hicp|cpurnsa|cptfemu|ukrpi|tips|linkers?|index linked|zcis|zciis|yyiis"
    "|(\\w+ ){0,2}inflation( (linked|indexed|protected)( \\w+)?)?",
    de="hvpi|vpi|inflations(indexiert|geschutzt|gebunden)",
    fr="ipch|ipc|indexee? (sur l )?inflation",
    es="ligado a la inflacion|inflacion",
    it="foi|inflazione",
    pt="ipca|igp m",
    pl="inflacja",
)
FLOATING_CELL = vocabulary(
    en="float(ing|ers?)?( rate)?( notes?| bonds?| coupon)?|frns?|flt|(variable|adjustable)( rate| coupon)?",
    de="variabel|variabel verzinslich",
    fr="taux variable|flottant",
    es="flotante|tipo variable",
    it="(tasso )?variabile",
    pt="variavel|flutuante|pos fixado",
    sv="rorlig",
    pl="zmienn[aey]",
    ru="плавающ(ий|ая)|переменный",
    zh="浮动(利率)?",
    ja="変動(金利)?",
)
# These may be priced nearly right as plain ones, so they earn a warning and no error.
UNPLAIN_CELL = vocabulary(
    en="(agency |non agency )?([cr]?mbs|abs|cmo|clo)( pass through)?|(commercial )?(mortgage|asset) backed( \\w+)?"
    "|amorti[sz]ing|sinkable|sinking fund|convertibles?( bonds?)?|exchangeable|perpetual|putt?able"
    "|step( up| down)?( cpn| coupon)?|fix(ed)? to float(ing)?|pik"
)
EXOTIC_CELL = vocabulary(
    before="(cash or nothing |european |american )?",
    after="( call| put| option)?",
    en="asian|bermudan?|barrier|digital|binary|lookback|quanto|knock (in|out)|(up|down) (and |& )?(in|out)"
    "|(one|no|double no) touch|average (rate|price|strike)",
)
# Floating rates, by their currency.
RATE_INDEXES = Meanings(
    {
        "USD": vocabulary(codes="sofr(rate)?|fed funds|effr|bsby|us000[136] m"),
        "EUR": vocabulary(codes="euribor|estr|ester|eonia|eur00[136] m"),
        "GBP": vocabulary(codes="sonia"),
        "CHF": vocabulary(codes="saron"),
        "JPY": vocabulary(codes="tonar?|tibor"),
        "CAD": vocabulary(codes="corra|cdor"),
        "AUD": vocabulary(codes="bbsw|aonia"),
        "NZD": vocabulary(codes="bkbm"),
        "SEK": vocabulary(codes="stibor"),
        "NOK": vocabulary(codes="nibor|nowa"),
        "DKK": vocabulary(codes="cibor"),
        "PLN": vocabulary(codes="wibor|wiron"),
        "CZK": vocabulary(codes="pribor"),
        "HUF": vocabulary(codes="bubor"),
        "ZAR": vocabulary(codes="jibar"),
        "HKD": vocabulary(codes="hibor"),
        "SGD": vocabulary(codes="sora"),
        "CNY": vocabulary(codes="shibor"),
        "MXN": vocabulary(codes="tiie"),
        "BRL": vocabulary(codes="cdi|selic"),
        "any": vocabulary(codes="(usd|gbp|chf|jpy)?libor"),
    },
    match="part",
)

# What shows that a line which is held as a stock may be something else.
TYPE_HEADER = vocabulary(
    en="type|kind",
    de="\\w*typ|art|wertpapierart|gattung",
    fr="nature",
    es="tipo",
    it="tipologia",
    nl="soort",
    pl="rodzaj",
    cs="druh",
    fi="tyyppi",
    tr="turu?",
    ru="тип|вид",
    zh="类型|类别|品种",
    ja="種類|種別",
    ko="유형|종류",
)
CONTRACT_HEADER = vocabulary(
    en="strike|exercise|expiry|expiration|expires|dte",
    de="basispreis|ausubungspreis|verfall\\w*",
    fr="exercice",
    es="ejercicio",
    it="esercizio",
    pt="exercicio",
    nl="uitoefenprijs|expiratie",
    sv="losen(pris|kurs)",
    no="innløsnings\\w+|utøvelses\\w+",
    da="(udnyttelses|aftale)(kurs|pris)",
    fi="(toteutus|lunastus)hinta",
    pl="wykonania|wygasniecia",
    cs="realizacni",
    hu="(kotesi|lehivasi) ar\\w*",
    ro="exercitare",
    tr="kullan[iı]m fiyat[iı]",
    el="\\w*ασκηση\\w*",
    ru="стра[йи]к|экспирация|исполнения",
    he="מימוש",
    zh="\\w*(行权价|行使[价價]|执行价|履[约約][价價]|到期日)\\w*",
    ja="\\w*行使価格|限月",
    ko="\\w*행사가\\w*",
)
SIDE_HEADER = vocabulary(
    en="side|direction|dir|sign|short|sell|operation|transaction",
    de="seite|geschaftsart|transaktion",
    es="operacion|sentido",
    it="operazione|segno",
    pt="operacao",
    pl="strona|kierunek|transakcji|operacja",
    ru="операция|направление",
    zh="方向",
)
SHORT_ACCOUNT = word_set(en="short|shorts|short sale|short margin|margin short")
# The root of a word for a derivative, which many languages share, and may stand inside a longer word.
DERIVATIVE_ROOT = vocabulary(
    before="\\w*",
    after="\\w*",
    en="option(?!al)|warrant(?!y)|swap|derivat|turbo|knock out|cfd",
    de="terminkontrakt|termingeschaft|zertifikat",
    fr="a terme",
    es="opcion|futuro|permuta",
    it="opzion",
    pt="opcao|opcoes",
    nl="optie|termijn",
    no="opsjon",
    pl="opcj|terminow",
    cs="opce",
    fi="optio(?!n)",
    hu="opcio(?!n)",
    tr="opsiyon|vadeli",
    ru="опцион|фьючерс|своп",
    zh="期权|期货|认沽|认购|权证",
    ja="先物",
    ko="옵션|선물",
)
# Kinds of thing that are worth their own prices, beside those that a stock declares.
OWN_PRICE_TYPE = vocabulary(
    en="stocks?|shares?|equit(y|ies)|funds?|etfs?|etc|trusts?|reits?|adrs?|commodit(y|ies)|crypto\\w*|coins?|tokens?"
    "|metals?|gold|currenc(y|ies)|fx|forex|spot|real (estate|assets?)|property|alternatives?|preferred|pref|units?"
    "|money market|cash|depositary|partnership|mlp|index|bonds?|treasur(y|ies)|other|growth|value|core|cap|income"
    "|satellite|blend|dividend|tech(nology)?|energy|financials?|banks?|health ?care|consumer|industrials?|utilities"
    "|materials|domestic|international|emerging|developed|defensive|cyclical|active|passive"
    "|depository|receipts?|exchange traded|ordinary|registered|common|credit|private|infrastructure|ucits|gdrs?|ads",
    de="\\w*aktien?|\\w*fonds|rohstoffe?|krypto\\w*",
    fr="actions?|opcvm|sicav",
    es="accion(es)?|fondos?",
    it="azion[ei]|fondi",
    pt="acao|acoes|fundos?|fii|bdr|cotas?|^(on|pn[ab]?|unt)$",
    nl="aande(el|len)",
    sv="aktier|fond(er)?",
    no="aksjer?",
    pl="akcj[ae]|fundusze?",
    ru="акци[яи]|фонд",
    zh="股票|基金",
    ja="株式|投資信託",
    ko="주식",
)
A_STOCK = vocabulary(
    en="(common )?stocks?|shares?|equity",
    de="aktien?",
    fr="actions?",
    es="accion(es)?",
    it="azion[ei]",
    pt="acao|acoes",
    nl="aande(el|len)",
    no="aksjer?",
    pl="akcj[ae]",
    ru="акци[яи]",
    zh="股票",
    ja="株式",
    ko="주식",
)
NAMES_A_SWAP = vocabulary(en="irs|ois|swaps?|swp|payer|receiver")
NAMES_A_COMPANY = vocabulary(
    en="inc|corp|corporation|plc|ltd|co|group|holdings?|etf|fund", codes="ag|sa|s a|se|nv|ab|spa"
)
