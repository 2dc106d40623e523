"""One spelling for text that can be written in several ways, so that one pattern serves them all."""

import re
import unicodedata

_SIMPLIFIED = str.maketrans(
    "測區臺灣氣觀點號碼編稱經緯東橫縱標準座時間結資預報國鐘開長積數單實況機質記計釐裡",
    "测区台湾气观点号码编称经纬东横纵标准坐时间结资预报国钟开长积数单实况机质记计厘里",
)


def folded(text: str) -> str:
    """In lower case, and with the words of headers, dates and zones in simplified script."""
    return text.casefold().translate(_SIMPLIFIED)


def normalised(text: str) -> str:
    """Without invisible marks and full-width forms, and with a hyphen for the minus sign."""
    if text.isascii():
        return text
    return re.sub("[\u200b-\u200f\ufeff]", "", unicodedata.normalize("NFKC", text)).replace("−", "-")
