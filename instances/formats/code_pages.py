"""Guessing the code page of text that is not Unicode.

A table is mostly digits, with a handful of accented letters in names: too few for the statistics of
charset-normalizer, which expects prose. So its answer is checked against European alphabets: the
right code page yields the letters of one language, and rather its common ones.
"""

import math
import re
import unicodedata
from collections import Counter
from itertools import pairwise

# Each language's letters beyond ASCII, roughly from the commonest to the rarest in names.
_WESTERN = (
    "üöäßé",
    "éèçêëôîâïàûùœü",
    "íáéóñúü",
    "ãçéáíóõêâúô",
    "òàèùìé",
    "øæåé",
    "öäåé",
    "áóðíéúþöæý",
)
_CENTRAL = ("áířčěšýéžůúňťďó", "áčíšýéžľúňťôäóďĺŕ", "łóśżńąęćź", "áéóöőíüúű", "ćčšžđ", "ăşţâî")
_CYRILLIC = (
    "аоеинврлсктмдпуяйьгбычзшхжюцфщэёъ",
    "аоніивеклрстмдупйьячгбзшхюцжєїфщґ",
    "аиоенвртслкдмпјубгзчшћцжхљњђфџ",
)
# In order of preference, for text that several of them read equally well.
_ALPHABETS = {
    "cp1252": _WESTERN,
    "cp1250": _CENTRAL,
    "cp1251": _CYRILLIC,
    "iso8859_2": _CENTRAL,
    "cp1257": ("ėšūžčųąįę", "āēīšņļūžķčģ", "äõüöšž"),
    "cp1254": ("ıüşçğöİ",),
    "cp1253": ("αοιτνςεσρκηπλυμάίόέήγωδύχθφώβξζψϊ",),
    "koi8_u": _CYRILLIC,
    "cp866": _CYRILLIC,
    "cp852": _CENTRAL,
    "cp850": _WESTERN,
    "iso8859_5": _CYRILLIC,
    "mac_roman": _WESTERN,
}
_SIGNS = set("°€£§–—„“”\u2018’«»…·×№\u00a0\u00b4")

# Spellings that come from mixing Western and Central European code pages up, and from no language.
_MISSPELT = re.compile(
    r"õ(?!e)|[ìù]\w|(sz|cs|gy|zs)û|£\w|iè$|[aeo]è|ê[bdgkz]|ñ(?![aeiouáéíóú])"
    r"|ã(?![oes])|(^|[vkt])ß|őe|[b-df-hkmpst][čć][b-df-hlp-t]|[a-z]ŕ$",
    re.IGNORECASE,
)
_BEYOND_EUROPE = ["cp932", "gb18030", "cp950", "cp949", "cp1255", "cp1256", "cp874"]

# Costs are negative logarithms of a likelihood.
_SIGN, _ODD, _STRAY = 2.0, 5.0, 12.0
_LESS_USUAL = 0.5  # For each place down the list of code pages, up to the sixth.
_VOTE = 0.4  # For the code page that charset-normalizer suggests.
_POOR_FIT = 4.0  # For each letter; one of the right alphabet costs about 3.
_SAMPLE_WORDS = 2000


def guess(data: bytes) -> str:
    """The name of the codec that most likely wrote ``data``."""
    words = _telling_words(data)
    sample = b" ".join(words)
    letters = sum(byte > 127 for byte in sample)
    costs = {
        page: _cost(sample.decode(page, "replace"), alphabets) + _LESS_USUAL * min(place, 6)
        for place, (page, alphabets) in enumerate(_ALPHABETS.items())
    }
    # The library takes many Western names for Central European ones, so those stand as they are.
    if min(costs.values()) == costs["cp1252"] <= _POOR_FIT * letters:
        return "cp1252"
    if (suggested := _by_statistics(sample, list(_ALPHABETS))) in costs:
        costs[suggested] -= _VOTE
    best = min(costs, key=costs.__getitem__)
    # Where no alphabet fits whole words, the script is none of those that are listed.
    if costs[best] > _POOR_FIT * letters and letters > len(sample) / 2:
        return _by_statistics(data, [*_ALPHABETS, *_BEYOND_EUROPE]) or best
    return best


def _telling_words(data: bytes) -> list[bytes]:
    words: dict[bytes, None] = {}
    for match in re.finditer(rb"[A-Za-z\x80-\xff]{1,100}", data):
        if not match[0].isascii():
            words[match[0]] = None
            if len(words) == _SAMPLE_WORDS:
                break
    return list(words)


def _by_statistics(sample: bytes, pages: list[str]) -> str | None:
    from charset_normalizer import from_bytes

    match = from_bytes(sample, cp_isolation=pages).best()
    return None if match is None else match.encoding


def _cost(text: str, alphabets: tuple[str, ...]) -> float:
    counts = Counter(each for each in text if not each.isascii())
    known = "".join(alphabets)
    spelling = min(
        sum(count * _letter_cost(each, alphabet, known) for each, count in counts.items())
        for alphabet in alphabets
    )
    return spelling + _ODD * sum(map(_oddities, text.split(" ")))


def _letter_cost(character: str, alphabet: str, related: str) -> float:
    if character in _SIGNS:
        return _SIGN
    letter = character if character in alphabet else character.lower()
    if letter in alphabet:  # Zipf's law, flattened at the top.
        total = math.log((len(alphabet) + 2.5) / 2.5)
        return math.log((alphabet.index(letter) + 3) * total)
    return _ODD + 1 if letter in related else _STRAY


def _oddities(word: str) -> int:
    """What a wrong code page does to a word, whatever its letters."""
    letters = [each for each in word if each.isalpha()]
    latin = sum(unicodedata.name(each, "").startswith("LATIN") for each in letters)
    mixed_scripts = 0 < latin < len(letters)
    accents_only = latin > 2 and not any(map(str.isascii, letters))
    late_capital = any(a.islower() and b.isupper() for a, b in pairwise(word))
    sign_inside = len(letters) > 2 and any(
        each in _SIGNS for each in word[1:-1] if each not in "’\u00a0\u00b4"
    )
    return (
        2 * mixed_scripts + accents_only + late_capital + sign_inside + bool(_MISSPELT.search(word))
    )
