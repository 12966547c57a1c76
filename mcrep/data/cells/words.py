"""What headers, months and gaps are called in common languages."""

# ruff: noqa: RUF001
import re
import unicodedata
from enum import Enum, auto
from functools import lru_cache


def fold(text: str) -> str:
    """Lower case without accents, so that spellings of one word compare equal."""
    letters = unicodedata.normalize("NFKD", text.casefold().replace("ı", "i").replace("ł", "l"))
    bare = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return unicodedata.normalize("NFC", bare).strip()


def _words(text: str) -> frozenset[str]:
    return frozenset(fold(text).split())


class Role(Enum):
    ADJUSTED = auto()
    CLOSE = auto()
    PRICE = auto()
    MARKET_RETURN = auto()
    RETURN = auto()
    VALUE = auto()
    OTHER_PRICE = auto()
    ASIDE = auto()
    DATE = auto()
    TIME = auto()
    YEAR = auto()
    QUARTER = auto()
    MONTH = auto()
    DAY = auto()
    MINUTE = auto()
    COUNTER = auto()
    TICKER = auto()


DATE_PARTS = (Role.YEAR, Role.QUARTER, Role.MONTH, Role.DAY)
PRICES = (Role.ADJUSTED, Role.CLOSE, Role.PRICE)
RETURNS = (Role.MARKET_RETURN, Role.RETURN)

# In order of precedence: "Close time" is a time, and "Open price" is not the price.
_ROLES = {
    Role.DATE: _words(
        """date dates datetime timestamp datum fecha data дата tarih dato datadate caldt period
        période periodo tradedate yyyymmdd dtyyyymmdd epoch unix handelstag séance zeitstempel
        trddt 日期 交易日期 日付 年月日 日時 날짜 일자"""
    ),
    Role.TIME: _words(
        "time hour zeit uhrzeit heure hora ora tijd czas godzina время saat tid 时间 時間 時刻"
    ),
    Role.ASIDE: _words(
        """volume vol volumen volumi wolumen объем hacim umsatz turnover shares trades openint
        variance regime dividend dividends splits prev previous vortag change chg var variation
        variación variação variazione zmiana изм fark count 成交量 成交额 出来高 前日比 涨跌幅"""
    ),
    Role.OTHER_PRICE: _words(
        """open high low bid ask eröffnung eröffnungskurs erster hoch tief ouverture ouv haut bas
        apertura máximo mínimo massimo abertura máxima mínima opening hoog laag otwarcie najwyższy
        najniższy max min откр открытие макс мин açılış yüksek düşük 开盘 开盘价 最高 最低 最高价
        最低价 始値 高値 安値"""
    ),
    Role.MARKET_RETURN: _words("mktrf"),
    Role.RETURN: _words(
        """return returns ret rets logret logreturn logreturns rendite renditen rendement
        rendements rendimiento rentabilidad retorno rendimento rendimenti zwrot zwrotu доходность
        getiri 收益率 収益率 リターン"""
    ),
    Role.ADJUSTED: _words("adjclose adjusted adjustedclose 調整後終値 调整后收盘价 复权收盘价"),
    Role.CLOSE: _words(
        """close closing schluss schlusskurs clôture fermeture cierre chiusura fechamento fecho slot
        slotkoers zamknięcie zamknięcia закрытие закрытия kapanış stängningskurs slutkurs
        clsprc prccd 收盘 收盘价 收盤 收盤價 終値 종가"""
    ),
    Role.PRICE: _words(
        """price prices last prc settle settlement nav kurs preis zuletzt letzter cours prix dernier
        precio último prezzo preço cotação cotización koers prijs laatste cena ostatnio цена курс
        fiyat şimdi 价格 價格 価格 株価 基準価額"""
    ),
    Role.VALUE: _words("value wert valeur valor valore waarde wartość значение değer"),
    Role.TICKER: _words(
        """ticker symbol tic permno isin ric wkn symbole símbolo тикер sembol 代码 股票代码
        stkcd gvkey cusip sedol 证券代码 銘柄 銘柄コード コード"""
    ),
}
# These mean something only as a whole header: "10 Year" is not a year.
_WHOLE_NAMES = {
    Role.YEAR: _words("year yr yyyy jahr année año anno ano jaar rok год yıl 年"),
    Role.QUARTER: _words("quarter qtr q quartal trimestre kwartaal kwartał квартал 季度 四半期"),
    Role.MONTH: _words("month mon monat mois mes mese maand miesiąc месяц ay 月"),
    Role.DAY: _words("day tag jour día giorno dag dzień день gün 日"),
    Role.MINUTE: _words("minute minuto"),
    Role.COUNTER: _words("t n no nr obs row rownames unnamed0"),
    Role.RETURN: _words("r"),
    Role.TICKER: _words("name code stock asset instrument security series id"),
}
_DERIVED = _words("real deflated strike exercise target")
_ADJUSTED = _words(
    "adj adjusted ajusté ajustée ajustado aggiustata bereinigt bereinigter aangepaste скорр düz"
)
_ADJUSTED_WORD = "|".join(sorted(_ADJUSTED))
_PRICE_WORD = "|".join(sorted(_ROLES[Role.CLOSE] | _ROLES[Role.PRICE]))
_RUN_TOGETHER = re.compile(  # as in closeadj and splitadjprice
    f"(split|div|dividend)?({_ADJUSTED_WORD})({_PRICE_WORD}){{1,2}}"
    f"|({_PRICE_WORD}){{1,2}}(split|div|dividend)?({_ADJUSTED_WORD})"
)


def tokens(header: str) -> list[str]:
    return re.findall(r"[^\W\d_]+|\d+", fold(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", header[:200])))


@lru_cache(maxsize=4096)
def role(header: str) -> Role | None:
    """What a column with this header holds, if the header tells."""
    parts = tokens(header)
    if any(map(_RUN_TOGETHER.fullmatch, parts)):
        return role(" ".join("adj close" if _RUN_TOGETHER.fullmatch(p) else p for p in parts))
    whole = "".join(parts)
    for meaning, names in (*_WHOLE_NAMES.items(), *_ROLES.items()):
        if whole in names:
            return meaning
    if len(parts) == 2 and parts[0] in _DERIVED and role(parts[1]) in (Role.PRICE, Role.CLOSE):
        return Role.OTHER_PRICE
    if len(parts) > 5 and (leading := role(" ".join(parts[:2]))):
        return leading  # a name, followed by an explanation
    # Brackets hold units and remarks, as in "Close (local time)".
    for found in (set(tokens(re.sub(r"[(\[].*?[)\]]", " ", header[:200]))), set(parts)):
        for meaning, names in _ROLES.items():
            in_a_phrase = meaning in (Role.DATE, Role.TIME) and len(found) > 3  # "at end of period"
            if names & (found - {"data"}) and not in_a_phrase:
                adjusted = meaning in (Role.CLOSE, Role.PRICE) and _ADJUSTED & set(parts)
                return Role.ADJUSTED if adjusted else meaning
    return None


_MONTH_NAMES = (
    "january januar jänner janvier enero gennaio janeiro januari styczeń stycznia январь января"
    " ocak",
    "february februar février febrero febbraio fevereiro februari luty lutego февраль февраля"
    " şubat",
    "march märz mrz maerz mars marzo março maart mrt marzec marca март марта mart",
    "april avril abril aprile kwiecień kwietnia апрель апреля nisan",
    "may mai mayo maggio maio mei maj maja май мая mayıs",
    "june juni juin junio giugno junho czerwiec czerwca июнь июня haziran",
    "july juli juillet julio luglio julho lipiec lipca июль июля temmuz",
    "august août agosto augustus augusti sierpień sierpnia август августа ağustos",
    "september septembre septiembre settembre setembro wrzesień września сентябрь сентября eylül",
    "october oktober octobre octubre ottobre outubro październik października октябрь октября ekim",
    "november novembre noviembre novembro listopad listopada ноябрь ноября kasım",
    "december dezember décembre diciembre dicembre dezembro grudzień grudnia декабрь декабря"
    " aralık",
)
MONTHS = {
    name[:length]: month
    for month, names in enumerate(_MONTH_NAMES, 1)
    for name in _words(names)
    for length in range(3, len(name) + 1)
    if name[:length] != "jui"  # juin or juillet
}
_WEEKDAYS = _words(
    """monday tuesday wednesday thursday friday saturday sunday montag dienstag mittwoch donnerstag
    freitag samstag sonntag lundi mardi mercredi jeudi vendredi samedi dimanche lunes martes
    miércoles jueves viernes sábado domingo lunedì martedì mercoledì giovedì venerdì sabato domenica
    segunda terça quarta quinta sexta feira maandag dinsdag woensdag donderdag vrijdag zaterdag
    zondag poniedziałek wtorek środa czwartek piątek sobota niedziela понедельник вторник среда
    четверг пятница суббота воскресенье пн чт пт сб вс pazartesi salı çarşamba perşembe cumartesi"""
)
DATE_FILLERS = _words(
    "t m de del of at à um uhr st nd rd th er г года r 年 月 日 火 水 木 金 土 년 월 일"
) | {name[:length] for name in _WEEKDAYS for length in range(2, len(name) + 1)}
OTHER_EVENTS = _words(
    """ex exdate expiry expiration maturity settle settlement delivery pay payment record
    announcement report update updated prev previous next"""
)
ZONE_HOURS = {
    **{"z": 0, "utc": 0, "gmt": 0, "bst": 1, "cet": 1, "cest": 2, "mez": 1, "mesz": 2},
    **{"eet": 2, "eest": 3, "msk": 3, "hkt": 8, "jst": 9, "est": -5, "edt": -4, "cst": -6},
    **{"cdt": -5, "mst": -7, "mdt": -6, "pst": -8, "pdt": -7},
}
CURRENCIES = _words(
    """usd eur gbp gbx jpy chf cad aud nzd cny rmb hkd sgd inr krw brl mxn rub try pln czk huf sek
    nok dkk zar zł kr kč ft fr sfr rs tl руб р 円 元 원"""
)
_GAPS = _words(
    """na n/a n.a. n.a nan nat null none nil nd n/d n.d. #n/a #na <na> #nv #n/d #n/b #н/д н/д #yok
    k.a. missing holiday closed feiertag férié festivo feriado ?"""
) | {"#n/a n/a", "no data", "market closed", "bank holiday"}


def is_gap(cell: str) -> bool:
    """Whether a cell says that there is no value."""
    return not cell.strip(" .:-–—−$€£") or fold(cell) in _GAPS
