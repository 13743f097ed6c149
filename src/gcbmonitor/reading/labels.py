"""What a column's label means, and which unit a piece of text names."""

import re
import unicodedata

CO2_PER_CARBON = 3.664
# How many of each unit make one GtC.
UNITS = {"GtC": 1.0, "GtCO2": CO2_PER_CARBON, "MtC": 1000.0, "MtCO2": 1000 * CO2_PER_CARBON}

GROSS, NET, PLAIN = "fossil_gross", "fossil_net", "fossil"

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
    "atmosphere": "gatm atm gtatm growth growthrate agr",
    "ocean": "socn socean ocn stocn oceansink",
    "land": "slnd sland lnd stlnd landsink",
    "carbonation": "scement sc stc scem scarb cement cementsink carb",
    "imbalance": "bim btim im bi budgetimbalance",
}
_BY_SYMBOL = {symbol: name for name, symbols in _SYMBOLS.items() for symbol in symbols.split()}

_KEYWORDS = {
    PLAIN: r"fossil|\b(e ?ff|e ?fos)\b",
    "land_use": r"land ?use|\b(e ?luc|luc)\b",
    "atmosphere": r"atmospher|\b(g ?atm|atm)\b",
    "ocean": r"ocean|\bs ?ocn\b",
    "land": r"\bland\b(?! use)|terrestrial|\bs ?(land|lnd)\b",
    "imbalance": r"imbalance|\bb ?im\b",
}
# A label with one of these words says something about a flux, and is not the flux.
_ABOUT_A_FLUX = re.compile(
    r"%|±|\b(uncertaint\w*|unc|sd|std|stdev|sigma|error|err|cumulative|cum|capita|share|fraction|"
    r"percent|min|max|low|high|lower|upper|ppm|concentration|comments?|notes?|source|flag)\b"
)
_BEFORE = re.compile(r"\b(excl\w*|ex|before|without|gross|w o|no|not)\b")
_AFTER = re.compile(r"\b(incl\w*|inc|after|with|net|less|minus)\b")


def _plain(text: str) -> str:
    return unicodedata.normalize("NFKC", text).casefold()


def unit_in(text: str) -> str | None:
    """The first unit of mass that the text names."""
    found = _UNIT.search(_plain(text))
    if found is None:
        return None
    return ("Gt" if found["giga"] else "Mt") + ("CO2" if found["dioxide"] else "C")


def meaning(label: str) -> str | None:
    """The quantity that a label names: year, a flux, a kind of fossil column, or imbalance."""
    if not 0 < len(label) <= 120:
        return None
    spaced = re.sub(r"\\(?:text\w*|math\w*)", "", label)
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", spaced)
    words = " ".join(re.findall(r"[a-z]+|%|±", _UNIT.sub(" ", _plain(spaced))))
    if _ABOUT_A_FLUX.search(words):
        return None
    if symbol := _BY_SYMBOL.get(words.replace(" ", "")):
        return symbol
    named = [name for name, pattern in _KEYWORDS.items() if re.search(pattern, words)]
    if named == [PLAIN]:
        return _fossil_kind(words, _plain(label))
    if not named and "carbonation" in words:
        return "carbonation"
    if re.fullmatch(r"year (ce|ad|yyyy|yr)", words):
        return "year"
    # Two fluxes in one label are a sum of them.
    return named[0] if len(named) == 1 else None


def _fossil_kind(words: str, label: str) -> str:
    if "carb" in words.replace("carbon ", "") or "sink" in words:
        if _BEFORE.search(words) or "excluding" in words:
            return GROSS
        if _AFTER.search(words) or "including" in words or re.search(r" [-−] ", label):
            return NET
    if re.search(r"\bgross\b", words):
        return GROSS
    return NET if re.search(r"\bnet\b", words) else PLAIN
