"""Which code page a file that is not Unicode was saved in."""

import contextlib
import itertools
import re
from collections.abc import Callable

WESTERN = "Windows-1252"
CLEAR_LEAD = 1.5  # of the likeliest code page's score over the next one's
_SAMPLE_WORDS = 2000
_FOREIGN_WORD = re.compile(rb"(?<![@-~\x80-\xff])[@-~]*+[\x80-\xff][@-~\x80-\xff]*+")
_BETWEEN_NUMBERS = re.compile(rb"(?:(?<=\d)|(?<=\d ))[\x80-\xff][@-~\x80-\xff]?(?= ?\d)")
_OTHER_WESTERN = ("Mac Roman", "CP850")
_COMMON_LETTERS = "äöüßéèêëàáâãçñíîïóôõúùûåøæ"
_SYMBOLS = "±×°µ²³–—‘’“”«»€£·…§©®№\xa0"


def _is_western(word: str) -> bool:
    letters = "".join(char for char in word if char not in _SYMBOLS)
    return not re.search(r"[^\x00-\x7fÀ-ÿŠšŽžŒœ]|[^\x00-\x7f]{3}|^[^\x00-\x7f]{2}$", letters)


def _is_cyrillic(word: str) -> bool:
    parts = re.split(rf"[\x00-\x7f{_SYMBOLS}]+", word)
    return all(re.fullmatch("[А-ЯЁІЇЄҐ]*[а-яёіїєґ]*[А-ЯЁ]*", part) for part in parts)


def _in_core(core: str, rare: str) -> Callable[[str], bool]:
    """Everyday text keeps to a code page's original characters, and avoids the `rare` ones."""

    def is_plausible(word: str) -> bool:
        return word.encode(core, "replace").decode(core) == word and not re.search(rare, word)

    return is_plausible


# By name: Python's codec, chardet's name for it, and a test of a word.
_CODE_PAGES: dict[str, tuple[str, str, Callable[[str], bool]]] = {
    WESTERN: ("cp1252", "cp1252", _is_western),
    "Mac Roman": ("mac_roman", "mac-roman", _is_western),
    "CP850": ("cp850", "cp850", _is_western),
    "GBK": ("gb18030", "gb18030", _in_core("gb2312", "[ぁ-ヶ]")),
    "Big5": ("cp950", "big5hkscs", _in_core("big5", "[ぁ-ヶ]")),
    "Shift-JIS": ("cp932", "cp932", _in_core("shift_jis", "[｡-ﾟ]")),
    "EUC-JP": ("euc_jp", "euc_jis_2004", _in_core("shift_jis", "[｡-ﾟ]")),
    "CP949": ("cp949", "cp949", _in_core("euc_kr", "[一-\u9fff\uf900-\ufaffぁ-ヶ]")),
    "Windows-1251": ("cp1251", "cp1251", _is_cyrillic),
    "KOI8-R": ("koi8_r", "koi8-r", _is_cyrillic),
    "CP866": ("cp866", "cp866", _is_cyrillic),
}


def decoded(data: bytes, code_page: str) -> str:
    try:
        return data.decode(_CODE_PAGES[code_page][0])
    except UnicodeDecodeError:
        return data.decode("latin-1")  # which has a character for every byte


def code_pages_of_symbols(data: bytes) -> list[str]:
    """Those in which what stands between two numbers is a symbol such as ±, so that cells parse."""
    marks = set(itertools.islice((m[0] for m in _BETWEEN_NUMBERS.finditer(data)), _SAMPLE_WORDS))
    return [
        name for name in _CODE_PAGES if marks and all(decoded(m, name) in "±×·−" for m in marks)
    ]


def foreign_words(data: bytes) -> list[bytes]:
    return list(dict.fromkeys(_FOREIGN_WORD.findall(data)))[:_SAMPLE_WORDS]


def likely_code_pages(words: list[bytes], fitting: list[str]) -> list[str]:
    """One, or if none has a clear lead all that fit, the likeliest first.

    If `fitting` names any, they are the only ones in which the file's numbers can be read.
    """
    readings = {}
    for name in fitting or _CODE_PAGES:
        with contextlib.suppress(UnicodeDecodeError):
            readings[name] = [word.decode(_CODE_PAGES[name][0]) for word in words]
    among_latin = all(re.search(rb"[A-Za-z]", word) or len(word) == 1 for word in words)
    has_pairs = any(re.search(rb"[\x80-\xff]{2}", word) for word in words)
    if among_latin and not all(map(_is_spelt_well, readings.get(WESTERN, ["\0"]))):
        for name in _OTHER_WESTERN:
            if name in readings and all(map(_has_common_letters, readings[name])):
                return [name]
    readings = {n: text for n, text in readings.items() if n not in _OTHER_WESTERN} or readings
    names = [name for name, text in readings.items() if all(map(_CODE_PAGES[name][2], text))]
    if not readings or (WESTERN in names and among_latin and not has_pairs):
        return [WESTERN]
    names = names or list(readings)
    if len(names) == 1:
        return names
    sample = b" ".join(words)
    if len({decoded(sample, name) for name in names}) == 1:  # they all read alike
        return names[:1]
    scores = _scores(sample, names)
    names.sort(key=scores.__getitem__, reverse=True)
    return names[:1] if scores[names[0]] > CLEAR_LEAD * scores[names[1]] else names


def _is_spelt_well(word: str) -> bool:
    """Another Western code page gives capitals and symbols in the middle of words."""
    inside = re.search(r"[a-z][À-ÞŠŽŒŸ]|[A-Za-z][ŠŽŒŸ§”„][a-z]|\0", word)
    return _is_western(word) and not inside


def _has_common_letters(word: str) -> bool:
    letters = [char for char in word if not char.isascii() and char not in "±×°"]
    is_cased_well = not re.search(r"[a-z][À-Þ]", word)
    return is_cased_well and all(char.lower() in _COMMON_LETTERS for char in letters)


def _scores(sample: bytes, names: list[str]) -> dict[str, float]:
    """By chardet's models of which letters follow which."""
    import chardet

    wanted = [_CODE_PAGES[name][1] for name in names]
    found = chardet.detect_all(
        sample, ignore_threshold=True, include_encodings=wanted, no_match_encoding=wanted[0]
    )
    scores = dict.fromkeys(names, 0.0)
    for each in found:
        text = sample.decode(each["encoding"] or "ascii", "replace")
        for name in names:  # chardet reports a code page under the name of a relative
            if text == decoded(sample, name):
                scores[name] = max(scores[name], each["confidence"])
    return scores
