"""What a column's label means, and which year or unit a piece of text names."""

import re
import unicodedata
from collections.abc import Container, Sequence
from functools import lru_cache

from .numbers import is_prose

GROSS, NET, PLAIN = "fossil_gross", "fossil_net", "fossil"
# In the order of preference, where a file has several.
FOSSIL_KINDS = (GROSS, PLAIN, NET)

YEAR = re.compile(
    r"'?(?P<before>\*|(?:proj|forecast)[a-z]*\W*)?X?(?P<year>[12],?\d{3})"
    r"(?:[.,]0+|-(?:01-01|12-31)(?: 00:00:00)?)? ?"
    r"(?P<after>[*†‡]+|[(\[].{1,30}[)\]]|[pef]|(?:- )?(?:proj|est|forecast|prelim)[a-z]*\.?)?",
    re.IGNORECASE | re.ASCII,
)
_UNIT = re.compile(
    r"(?<![a-z])(?:(?P<giga>gt|pg|billion|giga)|mt|tg|million|mega)"
    r"(?:[\s_-]*(?:metric )?(?:tonnes?|tons?))?[\s_-]*(?:of )?"
    r"(?:(?P<dioxide>co_?2|carbon dioxide)|carbon|c)(?![a-z])"
    r"(?:[\s_]*(?:/|per|_)?[\s_]*(?:year|yr|y|a)(?![a-z])(?:\^?[-−]1)?)?"
)

# Whole labels, with everything but their letters removed.
_SYMBOLS = {
    "year": "year years yr t time date calendaryear",
    PLAIN: "eff efos ff fos ffi effi efossil etff",
    "land_use": "eluc luc lu lulcc lulucf elulucf etluc landuse landusechange",
    "atmosphere": "gatm atm gtatm growthrate agr",
    "ocean": "socn socean ocn stocn oceansink",
    "land": "slnd sland lnd stlnd landsink",
    "carbonation": "scement sc stc scem scarb cement cementsink carb",
    "imbalance": "bim btim im bi budgetimbalance",
}
_BY_SYMBOL = {symbol: name for name, symbols in _SYMBOLS.items() for symbol in symbols.split()}

_KEYWORDS = {
    PLAIN: r"fossil|\b(e? ?ff|e ?fos)\b",
    "land_use": r"land ?use|\b(e ?luc|luc|lulucf|lulcc)\b",
    "atmosphere": r"atmos|\b(g ?atm|atm)\b|^co growth",
    "ocean": r"ocean|\bs ?ocn\b",
    "land": r"\bland\b(?! use)|terrestrial|\bs ?(land|lnd)\b",
    "imbalance": r"imbalance|\bb ?im\b",
}
# A label with one of these words says something about a flux, and is not the flux.
_ABOUT_A_FLUX = re.compile(
    r"%|±|\b(uncertaint\w*|unc|sd|se|lo|hi|std|stdev|sigma|error|err|cumulative|cum|capita|share|fraction|"
    r"percent|min|max|low|high|lower|upper|ppm|comments?|notes?|data source|flag)\b|"
    r"^(?!.*growth).*concentration"
)
_QUALIFIER = re.compile(
    r"\b(?:(?P<before>excl\w*|ex|before|without|gross|w o|no|not (?:incl\w*|net))"
    r"|incl\w*|inc|after|with|w|net|less|minus)\b"
)
_CARBONATION = re.compile(r"carbonation|\bcarb\b|uptake|sink")


def _plain(text: str) -> str:
    return unicodedata.normalize("NFKC", text).casefold()


def unit_in(text: str) -> str | None:
    """The first unit of mass that the text names."""
    found = _UNIT.search(_plain(text))
    if found is None:
        return None
    return ("Gt" if found["giga"] else "Mt") + ("CO2" if found["dioxide"] else "C")


def declared_unit(sentence: str) -> str | None:
    """The unit that a note says the figures are in. Quoting an amount or a factor declares none."""
    text = re.sub(r"converted from .* to ", "", _plain(sentence))
    found = _UNIT.search(text)
    if found is None:
        return None
    ahead, behind = text[: found.start()], text[found.end() :]
    quotes_an_amount = re.search(r"(?<![\d.,])(?!(19|20)\d\d )\d[\d.,]* ?$", ahead)
    gives_a_factor = re.search(r"multiply|divide|to get|to convert", ahead) or (
        re.match(r"\W*for\b", ahead) and re.search(r"multiply|divide", behind)
    )
    return None if quotes_an_amount or gives_a_factor else unit_in(text)


@lru_cache(maxsize=4096)
def meaning(label: str) -> str | None:
    """The quantity that a label names: year, a flux, a kind of fossil column, or imbalance."""
    if not 0 < len(label) <= 120 or (label[-1].isdigit() and label[0] in "-0123456789"):
        return None
    # LaTeX's font commands go, and so does an uncertainty quoted after the name.
    spaced = re.sub(r"\\(?:text\w*|math\w*)|\(± ?[\d.,]+[^)]*\)", "", label)
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", spaced)
    words = " ".join(re.findall(r"[a-z]+|%|±", _UNIT.sub(" ", _plain(spaced))))
    if _ABOUT_A_FLUX.search(words):
        return None
    if symbol := _BY_SYMBOL.get(words.replace(" ", "")):
        return symbol
    named = [name for name, pattern in _KEYWORDS.items() if re.search(pattern, words)]
    if named == [PLAIN]:
        return _fossil_kind(words, _plain(label))
    if not named and re.search(r"carbonat(at)?ion|(cement|concrete).*(carb|uptake|sink)", words):
        return "carbonation"
    if re.fullmatch(r"year (ce|ad|yyyy|yr|calendar)", words):
        return "year"
    # Two fluxes in one label are a sum of them.
    return named[0] if len(named) == 1 else None


def _fossil_kind(words: str, label: str) -> str:
    if mention := _CARBONATION.search(words):
        # Only the qualifier next to it counts: "incl. carbonation, excl. bunkers" is net.
        ahead, behind = words[: mention.start()], words[mention.end() :]
        if re.search(r"\b(separate\w*|excluded|not)\b", behind):
            return GROSS
        if re.search(r"\b(subtracted|deducted|included|netted)\b", behind):
            return NET
        # Words after it that we do not know might reverse the meaning.
        rest = re.sub(r"^( sink| uptake)*", "", behind).strip()
        if rest and not _QUALIFIER.match(rest):
            return PLAIN
        if qualifiers := list(_QUALIFIER.finditer(ahead)):
            return GROSS if qualifiers[-1]["before"] else NET
        if re.search(r" [-−] (cement )?carb", label):
            return NET
    if re.search(r"\bgross\b", words):
        return GROSS
    return NET if re.search(r"\bnet\b", words) else PLAIN


def fossil_column(names: Container[str]) -> str:
    return next(kind for kind in FOSSIL_KINDS if kind in names)


def hints_at_carbonation(label: str) -> bool:
    """Whether a fossil label that is not clearly gross or net still alludes to carbonation."""
    return bool(re.search(r"carb(?!on\b)|uptake|sink|incl|adj|minus|less", _plain(label)))


def stand_for_figures(cells: Sequence[str]) -> bool:
    """Whether most of a year's cells are filled, and with neither labels, units nor a remark."""
    filled = [cell for cell in cells if cell and not (meaning(cell) or unit_in(cell))]
    return 2 * len(filled) > len(cells) and not is_prose(filled)
