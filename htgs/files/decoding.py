"""Bytes to text, in the encodings that Excel, Notepad and grid operators write."""

import codecs
import re

from htgs.errors import Fault, InputError

# UTF-32's little-endian mark begins with UTF-16's, so it comes first.
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
# The codes of punctuation and everyday characters. Text in another encoding seldom falls wholly within them.
_EVERYDAY_CODES = {
    "cp950": re.compile(rb"[\xa1-\xc5].|\xc6[\x40-\x7e]", re.DOTALL),
    "cp932": re.compile(rb"[\x81-\x83\x87-\x97].|\x98[\x40-\x72]", re.DOTALL),
    "cp949": re.compile(rb"[\xa1-\xa3\xb0-\xc8][\xa1-\xfe]"),
    "gb18030": re.compile(rb"[\xa1-\xa3\xb0-\xd7][\xa1-\xfe]"),
}
_NARROWNESS = {"cp949": 2, "gb18030": 1}
_CHARACTERS_TO_TELL = 5
_NOT_ASCII_PAIR = re.compile(rb"[\x81-\xfe].", re.DOTALL)
_WINDOWS_PAGES = ["cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp1257"]
_WESTERN_RUN = re.compile("[À-ÖØ-öø-ÿŒœŠšŽž]{1,2}|[\xa0€£°²³µ·×ºª§©®±–—‘’“”„…«»¿¡]{1,2}")
_NOT_ASCII = re.compile(r"[^\x00-\x7f]+")
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19]")
_SAMPLE = 20_000


def decode_text(content: bytes) -> str:
    """Raises InputError where the bytes are not text."""
    encoding = detect_encoding(content)
    try:
        text = content.decode(encoding)
    except UnicodeDecodeError as error:
        line = content[: error.start].decode(encoding, "replace").count("\n") + 1
        name = encoding.removesuffix("-sig").upper()
        cause = f"holds a character that is not {name}, as the rest of the file is; type it again and save as UTF-8"
        raise InputError(Fault(cause, place=f"line {line}")) from None
    text = text.lstrip("\ufeff").rstrip("\x00\x1a")  # old Windows programs pad the end, or mark it with Ctrl-Z
    if len(_CONTROL.findall(text[:_SAMPLE])) > min(len(text), _SAMPLE) / 100:
        raise InputError("The file is neither text nor an Excel workbook (.xlsx).")
    return text


def detect_encoding(content: bytes) -> str:
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if content.startswith(mark):
            return encoding
    if wide := _unmarked_wide(content):
        return wide
    if _decoded(content, "utf-8") is not None:
        return "utf-8"
    page = _code_page(content)
    return "utf-8" if _mostly_utf_8(content, page) else page


def _mostly_utf_8(content: bytes, page: str) -> bool:
    """A stray byte in UTF-8 must not garble every other name. Two-byte codes pass for UTF-8 by chance more often."""
    foreign = "".join(_NOT_ASCII.findall(content.decode("utf-8", "replace")))
    stray = foreign.count("\ufffd")
    return len(foreign) - stray >= stray * (2 if page in _EVERYDAY_CODES else 1)


def _decoded(content: bytes, encoding: str) -> str | None:
    try:
        return content.decode(encoding)
    except UnicodeDecodeError:
        return None


def _unmarked_wide(content: bytes) -> str | None:
    """Digits and separators fill these files, and are mostly zero bytes in UTF-16 and UTF-32."""
    if content[:_SAMPLE].count(0) < min(len(content), _SAMPLE) / 5:
        return None
    for encoding in ("utf-32-le", "utf-32-be", "utf-16-le", "utf-16-be"):
        sample = (_decoded(content, encoding) or "")[:_SAMPLE]
        if sum(character.isascii() for character in sample) > len(sample) / 2:
            return encoding
    return None


def _code_page(content: bytes) -> str:
    """A few foreign words among numbers are too little for statistics, so the plain cases are settled first."""
    shares = {encoding: _everyday_share(content, encoding) for encoding in _EVERYDAY_CODES}
    # Korean codes fall within the Chinese ones, and those within Big5's. Enough of them show the narrowest.
    enough = len(set(_NOT_ASCII_PAIR.findall(content[:_SAMPLE]))) >= _CHARACTERS_TO_TELL
    eastern = max(
        sorted(shares, key=lambda page: enough * _NARROWNESS.get(page, 0), reverse=True), key=shares.__getitem__
    )
    western = _western_share(content)
    if western > 0.9 and western >= shares[eastern]:
        return "cp1252"
    if shares[eastern] >= 0.7:
        return eastern

    from charset_normalizer import from_bytes

    words = b" ".join(word for word in re.findall(rb"[A-Za-z\x80-\xff]+", content[:_SAMPLE]) if not word.isascii())
    possible = [page for page in (*_WINDOWS_PAGES, *_EVERYDAY_CODES) if _decoded(content, page) is not None]
    best = from_bytes(words, cp_isolation=possible).best() if possible and words else None
    return best.encoding if best else next(iter(possible), "latin-1")


def _everyday_share(content: bytes, encoding: str) -> float:
    characters = "".join(_NOT_ASCII.findall(_decoded(content, encoding) or ""))[:_SAMPLE]
    everyday = sum(bool(_EVERYDAY_CODES[encoding].fullmatch(each.encode(encoding, "replace"))) for each in characters)
    return everyday / max(len(characters), 1)


def _western_share(content: bytes) -> float:
    runs = _NOT_ASCII.findall(_decoded(content, "cp1252") or "")[:_SAMPLE]
    return sum(bool(_WESTERN_RUN.fullmatch(run)) for run in runs) / max(len(runs), 1)
