"""Bytes to text, for data files and configs alike."""

import codecs
import re
import unicodedata

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# Ğ İ Ş ğ ı ş: the only letters in which the Turkish code page differs from the Western one.
_TURKISH_BYTES = b"\xd0\xdd\xde\xf0\xfd\xfe"
_OTHER_ALPHABETS = (
    "cp932",
    "gb18030",
    "cp950",
    "cp949",
    "euc_jp",
    "cp1251",
    "koi8_r",
    "cp866",
    "cp1253",
)
# A few headings are too little for statistics, but only the right code page spells these.
_WIND_WORDS = re.compile(
    "風速|風向|风速|风向|풍속|풍향|[Вв]ет(ер|ра)|[Вв]іт(ер|ру)|[Сс]корост|ВЕТ(ЕР|РА)"
)
_SAMPLE_BYTES = 100_000


def decode(content: bytes) -> str:
    """Decode UTF-8, UTF-16, UTF-32 or a code page. Every line ends in a line feed."""
    text = _characters(content).replace("\ufeff", "")
    return text.replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a\x00")


def is_doubtful(content: bytes, text: str) -> bool:
    """Whether a guessed code page gave runs of accents, as another alphabet's bytes would."""
    runs = re.findall(r"[^\x00-\x7f]{3,}", text)
    is_guessed = b"\x00" not in content and any(run.encode() not in content for run in runs)
    return is_guessed or "\ufffd" in text


def _characters(content: bytes) -> str:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if content.startswith(mark):
            return content.decode(encoding, errors="replace")
    start = content[:200]
    for offset, encoding in ((1, "utf-16-le"), (0, "utf-16-be")):
        if start[offset::2].count(0) > len(start) / 3:
            return content.decode(encoding, errors="replace")
    try:
        return content.decode("utf-8")
    except UnicodeDecodeError:
        sample = b"\n".join(
            line for line in content[:_SAMPLE_BYTES].splitlines() if not line.isascii()
        )
        for encoding in _OTHER_ALPHABETS:
            if _WIND_WORDS.search(sample.decode(encoding, errors="replace")):
                return content.decode(encoding, errors="replace")
        mended = content.decode("utf-8", errors="replace")
        damaged = mended.count("\ufffd")
        if len(mended) - len(mended.encode("ascii", errors="ignore")) >= 2 * damaged:
            return mended  # UTF-8 with a stray byte
        turkish = any(byte in content for byte in _TURKISH_BYTES)
        latin = "cp1254" if turkish else "cp1252"
        return content.decode(_other_alphabet(sample) or latin, errors="replace")


def _other_alphabet(sample: bytes) -> str | None:
    """Latin text has its accents among plain letters. Other alphabets come in runs."""
    runs = re.findall(r"[^\x00-\x7f]{3,}", sample.decode("cp1254", errors="replace"))
    foreign = [run for run in runs if len(set(run) - set("çğıöşüÇĞİÖŞÜ")) > 1]
    if sum(map(len, foreign)) <= sum(byte > 127 for byte in sample) / 3:
        return None
    from charset_normalizer import from_bytes

    best = from_bytes(sample, cp_isolation=list(_OTHER_ALPHABETS)).best()
    return best.encoding if best else None


def fold(text: str) -> str:
    """Return the text in lower case without accents, to match names however they are typed."""
    if text.isascii():
        return text.lower().strip()
    letters = unicodedata.normalize("NFKD", text.replace("ı", "i").replace("\u2212", "-"))
    return "".join(c for c in letters if not unicodedata.combining(c)).casefold().strip()
