"""A heading as plain words, with the usual terms of other scripts put into English."""

import re
from functools import lru_cache

from reporter.system.encoding import fold

# Chinese, Japanese and Korean write no spaces, so a term is found anywhere. The first match wins.
_EAST_ASIAN = {
    "gust": "瞬間|瞬间|阵风|陣風|突風|极大|極大|순간|돌풍",
    "max": "最大|最高|최대|최고",
    "min": "最小|最低|최소|최저",
    "std": "標準偏差|标准偏差|标准差|標準差|偏差|표준 ?편차",
    "mean": "平均|均值|평균",
    "flag": "品質情報|均質番号|品質|质量|质控|质量控制码|플래그|품질",
    "direction": "風向|风向|풍향",
    "speed": "風速|风速|풍속",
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
    "station": "地点|站点|站号|站名|測站|站號|観測所|지점",
    "datetime": "年月日時|年月日时|日時|일시",
    "date": "年月日|日付|日期|날짜|일자",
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
        for english, terms in _CYRILLIC.items()
    ),
]
_ANY_TERM = re.compile("|".join(f"({pattern})" for _, pattern in _TERMS))


def in_english(text: str) -> str:
    """Put the known terms of a text into English. A text without any is returned as it is."""
    if text.isascii():
        return text
    english, count = _ANY_TERM.subn(
        lambda found: f" {_TERMS[(found.lastindex or 1) - 1][0]} ", fold(text)
    )
    return " ".join(english.split()) if count else text


@lru_cache(maxsize=8192)
def words(name: str) -> str:
    """Split a heading into plain words: 'WindSpeed_10m' becomes 'wind speed 10 m'."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})", " ", name)
    # Letters from Cyrillic on are words. Those before it are accents, Greek symbols and the like.
    return " ".join(re.findall(r"[a-z]+|[0-9]+|[^\W\0-\u03ff]+", fold(in_english(spaced))))
