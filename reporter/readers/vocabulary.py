"""A heading as plain words in any letter case, with other languages' terms put into English."""

import re
from functools import lru_cache

from reporter.system.encoding import fold

# The words for each statistic.
GUST = (
    r"\w*gusts?|gst|wpgt|fx|hamle\w*|(?:wind)?boen?|(?:wind|boen)?spitze|rafales?|rajadas?|rachas?"
    r"|rafagas?"
)
MAXIMUM = r"max|maximum|maxim[ao]|maximale?|maks\w*|mak|peak|hi|high|highest"
MINIMUM = r"min|minimum|minim[ao]|low|lowest"
DEVIATION = (
    r"std|stdev|st dev|stddev|stdv|sd|sdev|sigma|dev|deviation|dispersion|sapma\w*|\w*abweichung"
    r"|ecart(?: type)?|desv\w*"
)
MEAN = r"mean|avg|average|ave|ort|ortalama|mittel\w*|moy\w*|medi[ao]"

# Whole headings that only a provider's manual explains: Weather Underground's, Met Éireann's,
# MeteoSwiss's and ECMWF's.
_SHORT_NAMES = {
    "wspdm": "wind speed (km/h)", "wspdi": "wind speed (mph)",
    "wgustm": "wind gust (km/h)", "wgusti": "wind gust (mph)",
    "wdird": "wind direction (deg)", "wdire": "wind direction",
    "tempm": "temperature (c)", "tempi": "temperature (f)",
    "pressurem": "sea level pressure (hpa)", "pressurei": "sea level pressure (inhg)",
    "wdsp": "wind speed (kn)", "wspm": "wind speed (m/s)",
    **{f"fkl010{step}0": "wind speed (m/s)" for step in "hz"},
    **{f"dkl010{step}0": "wind direction (deg)" for step in "hz"},
    "sp": "surface pressure", "si10": "wind speed 10 m", "si100": "wind speed 100 m",
    **{f"{axis}{z}": f"{axis} {z} m" for axis in "uv" for z in (10, 50, 100)},
}  # fmt: skip
# Further languages that part their words by spaces, as whole words.
_SPACED = {
    "gust": r"\w*puuska\w*|poryw\w*|raffic[ah]\w*|naraz\w*|\w*vindkast|byvind"
    r"|vindby|vindstød|\w*stoot|rafala|brazm\w*|gusi\w*|(?:ال)?هبات|تندباد|ה?משב",
    "max": r"terbesar|massim[ao]|suurin|ylin|hogsta|høyeste|hoogste"
    r"|(?:ال)?قصوى|حداکثر|بیشینه|מקסימלית",
    "std": r"\w*hajonta|odchylenie|deviazione|\w*avvik\w*|\w*afwijking",
    "mean": r"sredni\w*|prumer\w*|gemiddel\w*|middel|rata(?:[- ]?rata|2)|trung binh",
    "direction": r"suunta|kierunek|direzione|smer|\w*retning|richting|\w*irany|directia"
    r"|arah|huong|διευθυνση|virziens|kryptis|suund|اتجاه|جهت|سمت|כיוון",
    "speed": r"\w*nopeus|predkosc|velocita|rychlost|\w*hastighed|snelheid|\w*sebesseg|viteza"
    r"|kecepatan|kec|kelajuan|toc đo|brzina|hitrost|kiirus|ταχυτητα"
    r"|atrums|greitis|middelvind|medelvind|vindhradi|سرعة|سرعت|מהירות",
    "wind": r"tuul(?:i|en|e)|wiatru?|vetr[ua]|vjetra|vind|vantului|angin|gio|ανεμου"
    r"|vej[ao]|الرياح|باد|ה?רוח",
    "deg": r"derajat",
    "km/h": r"km ?/ ?(?:t|tim|time|jam|godz|hod|ora|uur|gio)",
    "kn": r"nodi|knop|knob|wez[łl]\w*|solmua?|uzl[uy]|csomo",
    "dew": r"kastepiste\w*|taupunkt\w*|rosee|rocio|rugiada|dauwpunt\w*|daggpunkt\w*|embun",
    "temperature": r"lampotila|teplota|homerseklet|temperatuur|suhu|θερμοκρασια",
    "pressure": r"ilmanpaine|cisnienie|pressione|tlak|lufttry[ck]k?|luchtdruk|tekanan",
    "humidity": r"kosteus|wilgotnosc|umidita|vlhkost|\w*fuktighet|\w*vochtigheid|\w*feuchtigkeit"
    r"|kelemba[bp]an",
    "indoor": r"innen\w*|inne|inomhus|sisa\w*|interieure?|interior|intern[ao]|binnen\w*|raum\w*",
    "year": r"^(?:vuosi|rok|anno|jaar|tahun)$",
    "month": r"^(?:kk|kuukausi|miesiac|mesic|mese|maand|bulan)$",
    "day": r"^(?:pv|paiva|dzien|giorno|dag|hari)$",
    "date": r"^(?:tanggal|tgl|tarikh|ngay|التاريخ|تاریخ|תאריך)\b",
    "time": r"^(?:klo|godzina|cas|ora|tijd|waktu|jam|pukul|thoi gian)\b|^aika\b",
}
# Chinese, Japanese, Korean and Thai write no spaces, so a term is found anywhere.
# The first match wins.
_EAST_ASIAN = {
    "gust": "瞬間|瞬间|阵风|陣風|突風|极大|極大|순간|돌풍|กระโชก",
    "max": "最大|最高|최대|최고|สูงสุด",
    "min": "最小|最低|최소|최저",
    "std": "標準偏差|标准偏差|标准差|標準差|偏差|표준 ?편차",
    "mean": "平均|均值|평균",
    "flag": "品質情報|均質番号|品質|质量|质控|质量控制码|플래그|품질",
    "direction": "風向|风向|풍향|ทิศทางลม",
    "speed": "風速|风速|풍속|ความเร็วลม",
    "force": "風力|风力|风级",
    "vertical": "垂直|鉛直|연직|수직",
    "dew": "露点|露點|이슬점",
    "vapour": "蒸気|水汽|증기",
    "soil": "地温|地面温度|土壤|지면|지중",
    "indoor": "室内|室內|실내",
    "sunshine": "日照時間|日照时数|日照|日射|일조|일사",
    "temperature": "気温|气温|氣溫|温度|溫度|기온|온도",
    "sea level pressure": "海面気圧|海平面气压|海平面氣壓|해면 ?기압",
    "station pressure": "現地気圧|本站气压|測站氣壓|현지 ?기압",
    "pressure": "気圧|气压|氣壓|기압",
    "humidity": "湿度|濕度|溼度|습도",
    "station": "地点|站点|站号|站名|測站|站號|観測所|지점|위치",
    "datetime": "年月日時|年月日时|日時|일시",
    "date": "年月日|日付|日期|날짜|일자|วันที่",
    "time": "時刻|时刻|時間|时间|时次|시각|시간",
    "m/s": "米/秒|米每秒|公尺/秒",
    "m": r"(?<=\d)(?:米|公尺)",
    "min ": r"(?<=\d)(?:分钟|分鐘|分間|分|분)",
    "year": "^(?:年份?|년|연도|년도)$",
    "month": "^(?:月份?|월)$",
    "day": "^(?:日|일)$",
    "hour": "^(?:時|时|小时|小時|시)$",
    "minute": "^(?:分|分钟|분)$",
}
# Russian, Ukrainian, Bulgarian and Serbian, as whole words with any ending.
_CYRILLIC = {
    "gust": r"порыв\w*|порив\w*|удар\w*",
    "max": r"макс\w*",
    "min": r"миним\w*|мінім\w*|(?<=\d )мин\w*|мин(?= \w)",
    "std": r"ско|отклонени\w*|відхилен\w*",
    "mean": r"средн\w*|сред|ср|середн\w*",
    "flag": r"качеств\w*|признак\w*",
    "direction": r"направлени\w*|напр|напрям\w*|посока|правац|смер|румб\w*",
    "speed": r"скорост\w*|скор|швидк\w*|брзина",
    "wind": r"вет[ер]\w*|віт[ер]\w*|вятър\w*",
    "dew": r"рос[ыиа]",
    "soil": r"почв\w*|грунт\w*",
    "water": r"вод[ыиа]",
    "temperature": r"температур\w*|темп",
    "sea level pressure": r"давление на уровне моря",
    "pressure": r"давлени\w*|тиск|налягане|притисак",
    "humidity": r"влажност\w*|вологіст\w*",
    "station": r"станци\w*|станці\w*",
    "date": r"дата|датум",
    "time": r"время|време|срок",
    "year": r"год|рік",
    "month": r"месяц|місяць|месец",
    "day": r"день|ден|число",
    "hour": r"час|часы",
    "minute": r"минут[аы]?|мин",
    "m/s": r"м ?/ ?(?:с|сек)",
    "km/h": r"км ?/ ?(?:ч|час|год)",
    "kn": r"узл\w+|уз",
    "m": r"м",
    "deg": r"град\w*",
    "hpa": r"гпа",
    "mmhg": r"мм\.? ?рт\.? ?ст",
}
_TERMS = [
    *((english, fold(terms)) for english, terms in _EAST_ASIAN.items()),
    *(
        (english, rf"(?<![^\W\d_])(?:{fold(terms)})(?![^\W\d_])")
        for english, terms in (*_CYRILLIC.items(), *_SPACED.items())
    ),
]
_ANY_TERM = re.compile("|".join(f"({pattern})" for _, pattern in _TERMS))
_LONGEST = 200  # characters: a longer text is no heading

_STATISTIC = "average|avg|mean|stddev|stdev|std|sd|max|min|gust"
# Words that loggers run together, as in 'WINDSPEEDAVG'.
_JOINED = re.compile(
    rf"{_STATISTIC}|ave|wind|wnd|speed|spd|direction|dir|ws|wd|temperature|temp|air|outdoor|out|indoor|in"
    r"|humidity|hum|rh|relative|rel|pressure|station|hourly|dry|wet|bulb|batt|mph|kmh|kph|mps|kts|deg"
    r"|velocidade?|vel|viento|vento|media|fecha|hora"
    r"|(?:(?<=dir)|(?<=speed)|(?<=spd))[ab]$"
)
_ALL_JOINED = re.compile(rf"(?:{_JOINED.pattern}){{1,6}}")
_HEIGHT_AND_REST = re.compile(
    rf"(?i)((?<=[a-z_])\d{{2,3}}(?:\.\d\d?)?m)([nsew]{{0,3}}|[a-d])((?:{_STATISTIC})?)(?![a-z])"
)
_BOOM_AND_STATISTIC = re.compile(rf"(?i)(\d\d[ _]?m[ _]+[nsew]{{1,3}})({_STATISTIC})(?![a-z])")
# Where a name may hold no point: '80p5m' and '80_5m'. In 'Ch12_2m' and 'WS_1_5m' it parts numbers.
_DECIMAL_HEIGHT = re.compile(
    r"(?i)(?<![\d.])(\d{1,3}(?=p)|(?<!ch)(?<!ch_)(?<!channel_)(?<!sensor_)[1-9]\d\d?(?=_\dm))"
    r"[p_](\d\d?)(?=_?m(?!in|/|_?s\b|ps|ph))"
)
_CAPITAL = re.compile(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2}|SD$)")


@lru_cache(maxsize=8192)
def in_english(text: str) -> str:
    """Put the known terms of a heading into English. One without any is returned as it is."""
    if len(text) > _LONGEST:
        return text
    english, count = _ANY_TERM.subn(
        lambda found: f" {_TERMS[(found.lastindex or 1) - 1][0]} ", fold(text)
    )
    return " ".join(english.split()) if count else _SHORT_NAMES.get(english, text)


def height_set_apart(name: str) -> str:
    """Put spaces after a height that runs into its boom or statistic, as in 'SPD80MNSTD'."""
    spaced = _HEIGHT_AND_REST.sub(r"\1 \2 \3", _DECIMAL_HEIGHT.sub(r"\1.\2", in_english(name)))
    spaced = _BOOM_AND_STATISTIC.sub(r"\1 \2", spaced)
    return re.sub(r"(?<=\dm)(?=[A-Z_])|(?<=\d[mM])_", " ", spaced)


@lru_cache(maxsize=8192)
def words(name: str) -> str:
    """Split a heading into plain words: 'WindSpeed_10m' becomes 'wind speed 10 m'."""
    spaced = re.sub(r"[A-Za-z]+", lambda run: _parted(run[0]), height_set_apart(name))
    # Letters from Cyrillic on are words. Those before it are accents, Greek symbols and the like.
    return " ".join(re.findall(r"[a-z]+|[0-9]+|[^\W\0-\u03ff]+", fold(spaced)))


def has_word(pattern: str, text: str) -> bool:
    """Tell whether a pattern matches whole words of a text that `words` has given."""
    return re.search(rf"\b(?:{pattern})\b", text) is not None


def _parted(letters: str) -> str:
    """Known words are parted whatever their case, and others where a capital starts one."""
    parts = [letters] if _ALL_JOINED.fullmatch(letters.lower()) else _CAPITAL.split(letters)
    return " ".join(
        " ".join(_JOINED.findall(part)) if _ALL_JOINED.fullmatch(part) else part
        for part in map(str.lower, parts)
    )
