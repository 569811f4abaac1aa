"""The words in a date, and the headers that stand over dates and times."""

from .meanings import Meanings
from .words import alternatives, meaning_by_word, vocabulary, word_set

# In lower case and without accents. The start of a name stands for it.
MONTH_NAMES = meaning_by_word({
    1: word_set(en="january", de="januar", fr="janvier", es="enero", it="gennaio", pt="janeiro", nl="januari",
                ru="января|январь", pl="stycznia|styczen", tr="ocak", fi="tammikuu"),
    2: word_set(en="february", de="februar", fr="fevrier", es="febrero", it="febbraio", pt="fevereiro", nl="februari",
                ru="февраля|февраль", pl="lutego|luty", tr="subat", fi="helmikuu"),
    3: word_set(en="march", de="marz|mrz|maerz", fr="mars", es="marzo", pt="marco", nl="maart|mrt", ru="марта",
                pl="marca|marzec", tr="mart", id="maret", fi="maaliskuu"),
    4: word_set(en="april", fr="avril", es="abril", it="aprile", ru="апреля|апрель", pl="kwietnia|kwiecien", tr="nisan",
                fi="huhtikuu"),
    5: word_set(en="may", de="mai", es="mayo", it="maggio", pt="maio", nl="mei", sv="maj", ru="мая|маи", pl="maja",
                tr="mayis", fi="toukokuu"),
    6: word_set(en="june", de="juni", fr="juin", es="junio", it="giugno", pt="junho", ru="июня|июнь",
                pl="czerwca|czerwiec", tr="haziran", fi="kesakuu"),
    7: word_set(en="july", de="juli", fr="juillet", es="julio", it="luglio", pt="julho", ru="июля|июль",
                pl="lipca|lipiec", tr="temmuz", fi="heinakuu"),
    8: word_set(en="august", fr="aout", es="agosto", nl="augustus", sv="augusti", ru="августа", pl="sierpnia|sierpien",
                tr="agustos", id="agustus", fi="elokuu"),
    9: word_set(en="september", fr="septembre", es="septiembre", it="settembre", pt="setembro", ru="сентября|сентябрь",
                pl="wrzesnia|wrzesien", tr="eylul", fi="syyskuu"),
    10: word_set(en="october", de="oktober", fr="octobre", es="octubre", it="ottobre", pt="outubro",
                 ru="октября|октябрь", pl="pazdziernika", tr="ekim", fi="lokakuu"),
    11: word_set(en="november", fr="novembre", es="noviembre", pt="novembro", ru="ноября|ноябрь", pl="listopada",
                 tr="kasim"),
    12: word_set(en="december", de="dezember", fr="decembre", es="diciembre", it="dicembre", pt="dezembro",
                 no="desember", ru="декабря|декабрь", pl="grudnia|grudzien", tr="aralik", fi="joulukuu"),
})  # fmt: skip
# The twelve months in order, in languages whose names head a grid of months but are not read in dates.
MONTHS_IN_ORDER = word_set(
    cs="leden unor brezen duben kveten cerven cervenec srpen zari rijen listopad prosinec",
    hr="sijecanj veljaca ozujak travanj svibanj lipanj srpanj kolovoz rujan listopad studeni prosinac",
    ro="ianuarie februarie martie aprilie mai iunie iulie august septembrie octombrie noiembrie decembrie",
    lt="sausis vasaris kovas balandis geguze birzelis liepa rugpjutis rugsejis spalis lapkritis gruodis",
    fi="tammikuu helmikuu maaliskuu huhtikuu toukokuu kesakuu heinakuu elokuu syyskuu lokakuu marraskuu joulukuu",
    el="ιανουαριος φεβρουαριος μαρτιος απριλιος μαιος ιουνιος ιουλιος αυγουστος σεπτεμβριος οκτωβριος νοεμβριος "
    "δεκεμβριος",
    uk="січень лютии березень квітень травень червень липень серпень вересень жовтень листопад грудень",
    he="ינואר פברואר מרץ אפריל מאי יוני יולי אוגוסט ספטמבר אוקטובר נובמבר דצמבר",
    ar="يناير فبراير مارس ابريل مايو يونيو يوليو اغسطس سبتمبر اكتوبر نوفمبر ديسمبر",
    zh="一月 二月 三月 四月 五月 六月 七月 八月 九月 十月 十一月 十二月",
    la="i ii iii iv v vi vii viii ix x xi xii",
)
# What may stand beside a month's number in a header, as in M01.
MONTH_SIGN = alternatives(en="m|month", zh="月份?", ko="월", vi="t|thang")
# These number a month, but a maturity, a contract or a portfolio as well.
MONTH_OR_SERIES = alternatives(codes=r"[mt]? ?\d+ ?[mt]?", en=r"\d+ ?month", la="[ivx]+")
# The header of a quarter or a half, whose total may stand among the months.
PART_OF_YEAR = alternatives(en="[qh] ?[1-4]|[1-4] ?[qh]", fr="t ?[1-4]|[1-4] ?t")
# Headers side by side, in lower case. Q1 to Q5 are portfolios.
PARTS_OF_A_PERIOD = alternatives(en=r"\bq1 q2 q3 q4\b(?! q5)|\bmon\w* tue\w* wed\w* thu\w* fri")
# How the headers of a table with a column for each month begin.
MONTH_START = alternatives(
    en="jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec",
    de="mai|okt|dez",
    fr="fev",
    es="abr|ago|dic",
    it="set",
    pt="out",
)

# The other words of a date, in lower case.
WEEKDAY = alternatives(en="mon|tue|wed|thu|fri|sat|sun")
SHORT_WEEKDAY = alternatives(de="mo|di|mi|do|fr|sa|so")
ORDINAL_ENDING = alternatives(en="st|nd|rd|th", fr="er")
DATE_FILLER = alternatives(en="of", es="de", ru="г")
DATE_PART_SIGN = alternatives(zh="年|月|日", ko="년|월|일")
# Japan's eras, by the year before each one's first.
ERAS = meaning_by_word({1925: word_set(ja="s|昭和"), 1988: word_set(ja="h|平成"), 2018: word_set(ja="r|令和")})
TIME_ZONE = alternatives(codes="z|utc|gmt|[a-z]{1,3}t|[a-z]+/[a-z_]+")

# Anywhere in a header.
DATE_HEADER = vocabulary(
    en="dates?|date time|time stamp",
    de="datum",
    es="fecha",
    da="dato",
    tr="tarih",
    id="tanggal",
    ru="дата",
    ja="日付|年月日",
    zh="日期",
    ko="날짜|일자",
)
# These may stand over dates, and over other numbers too.
PERIOD_HEADER = vocabulary(
    en="time|day|month|week|quarter|period|as of|unix|epoch", de="zeit|tag", fr="jour", zh="时间", codes="ts|dt"
)
# The dates of something other than the row's values.
SECONDARY_DATE = vocabulary(
    en="expiry|expiration|exp|maturity|settle(ment)?|value|delivery|record|ex|pay(ment)?|updated?|published|realtime"
    "|start|begin|high|low|created|loaded|vintage|next|previous",
    codes="rcrddt",
)

# Whole headers.
TIME_HEADER = vocabulary(
    en="time|hour", de="uhrzeit|zeit", es="hora", fr="heure", ru="время", zh="时间", ja="時刻|時間"
)
DATE_PARTS = Meanings(
    {
        "year": vocabulary(en="year|yr|yyyy", de="jahr", fr="annee", es="ano", it="anno", ru="год", zh="年"),
        "month": vocabulary(en="month|mon|mm", de="monat", fr="mois", es="mes", it="mese", ru="месяц", zh="月"),
        "day": vocabulary(en="day|dd", de="tag", fr="jour", es="dia", it="giorno", ru="день", zh="日"),
    },
    match="whole",
)
# Over a clock that ticks evenly, in a table with no dates.
CLOCK_HEADERS = word_set(en="time|year")
# Over a part of a year, by the highest number that it reaches.
LAST_OF_PERIOD = meaning_by_word(
    {4: word_set(en="quarter|qtr"), 12: word_set(en="month"), 53: word_set(en="week"), 31: word_set(en="day")}
)
# "Data" is a date in these languages, and anything in English. It is heeded only to leave a header over its dates.
DOUBTFUL_DATE_HEADERS = word_set(it="data")
# A running total starts again in each period of so many months.
MONTHS_TO_DATE = meaning_by_word(
    {
        12: word_set(en="ytd|year to date"),
        3: word_set(en="qtd|quarter to date"),
        1: word_set(en="mtd|month to date"),
        0: word_set(en="wtd|week to date"),
    }
)
