"""Recognising a currency beside a number or in a header."""

import re
import unicodedata

ISO_CODES = frozenset(
    """AED AFN ALL AMD ANG AOA ARS AUD AWG AZN BAM BBD BDT BGN BHD BIF BMD BND BOB BRL BSD BTN BWP BYN BZD CAD CDF CHF
    CLP CNY COP CRC CUP CVE CZK DJF DKK DOP DZD EGP ERN ETB EUR FJD FKP GBP GEL GHS GIP GMD GNF GTQ GYD HKD HNL HRK HTG
    HUF IDR ILS INR IQD IRR ISK JMD JOD JPY KES KGS KHR KMF KPW KRW KWD KYD KZT LAK LBP LKR LRD LSL LYD MAD MDL MGA MKD
    MMK MNT MOP MRU MUR MVR MWK MXN MYR MZN NAD NGN NIO NOK NPR NZD OMR PAB PEN PGK PHP PKR PLN PYG QAR RON RSD RUB RWF
    SAR SBD SCR SDG SEK SGD SHP SLE SOS SRD SSP STN SYP SZL THB TJS TMT TND TOP TRY TTD TWD TZS UAH UGX USD UYU UZS VES
    VND VUV WST XAF XCD XCG XOF XPF YER ZAR ZMW ZWG""".split()  # noqa: SIM905
)
CRYPTO_UNITS = frozenset(
    """BTC XBT WBTC ETH WETH USDT USDC BUSD DAI BNB XRP SOL ADA DOGE LTC BCH TRX XLM XMR ZEC MATIC AVAX SHIB DOT LINK
    UNI ATOM TON""".split()  # noqa: SIM905
)
# These are also words, or short for agencies and departments.
_EVERYDAY = frozenset(
    """ADA ALL AMD ATOM BAM BOB BSD CDF COP CRC CUP DAI DOP DOT GEL LINK MAD MOP NAD PEN RON SBD SCR SDG SOL SOS SRD SSP
    TON TOP TRY UNI""".split()  # noqa: SIM905
)
_WORDS = {
    "USD": "usdollar unitedstatesdollar",
    "$": "dollar",
    "GBP": "pound ukpound britishpound sterling poundsterling poundssterling",
    "JPY": "yen japaneseyen",
    "CNY": "yuan renminbi chineseyuan",
    "CHF": "swissfranc franken",
    "CAD": "canadiandollar",
    "AUD": "australiandollar",
    "NZD": "newzealanddollar",
    "INR": "indianrupee",
    "RS": "rupee",
    "RUB": "ruble rouble",
    "MXN": "mexicanpeso",
    "BRL": "brazilreal brazilianreal reais",
    "SAR": "saudiriyal",
    "ILS": "shekel",
    "PLN": "zloty",
    "ZAR": "rand",
    "KR": "krona kronor krone kroner",
    "BTC": "bitcoin",
    "ETH": "ether ethereum",
}
_IN_WORDS = {word.upper() + end: code for code, words in _WORDS.items() for word in words.split() for end in ("", "S")}
_PLAIN_NAMES = {*ISO_CODES, *CRYPTO_UNITS, *_IN_WORDS, "$", "€", "£", "¥", "EURO", "EUROS"}
_CODE_OF = {
    **_IN_WORDS,
    **{"€": "EUR", "EURO": "EUR", "EUROS": "EUR", "£": "GBP", "₹": "INR", "₽": "RUB", "РУБ": "RUB", "₩": "KRW"},
    **{"US$": "USD", "R$": "BRL", "C$": "CAD", "CA$": "CAD", "A$": "AUD", "AU$": "AUD", "NZ$": "NZD", "HK$": "HKD"},
    **{"S$": "SGD", "ZŁ": "PLN", "KČ": "CZK", "FT": "HUF", "LEI": "RON", "TL": "TRY", "₺": "TRY", "RP": "IDR"},
    **{"RM": "MYR", "R": "ZAR", "FR": "CHF", "SFR": "CHF", "RMB": "CNY", "元": "CNY", "円": "JPY", "₦": "NGN"},
}
# Signs that several currencies share. Each counts as whichever of them the same column also names.
_SHARED = {
    "$": {"USD", "CAD", "AUD", "NZD", "SGD", "HKD", "MXN", "ARS", "CLP", "COP"},
    "¥": {"JPY", "CNY"},
    "KR": {"SEK", "NOK", "DKK", "ISK"},
    "RS": {"INR", "PKR", "LKR", "NPR"},
}
_NAMED_IN_A_HEADER = re.compile(
    r"^(?:usd|eur|gbp)(?=am|val|tot|sum)|usd$|(?<![a-z])(?:(?:us ?|canadian |australian )?dollars?|euros?|sterling)\b",
    re.IGNORECASE,
)
_SIGN_OF = {"EUR": "€", "GBP": "£", "INR": "₹", "KR": "kr", "RS": "Rs"}


def currency_of(text: str) -> str | None:
    """The code, or the shared sign, that `text` stands for. None if it is no currency."""
    text = text.upper().replace(" ", "").rstrip(".")
    if text in _CODE_OF:
        return _CODE_OF[text]
    is_sign = text in _SHARED or (len(text) == 1 and unicodedata.category(text) == "Sc")
    if is_sign or text in ISO_CODES or text in CRYPTO_UNITS:
        return text
    code = text.strip("$€£¥")
    return code if code in ISO_CODES and len(code) == len(text) - 1 else None


def is_currency_code(text: str) -> bool:
    """Whether it names a currency, more strictly than `currency_of`: for a column that no header vouches for."""
    return text.upper().replace(" ", "") in _PLAIN_NAMES


def is_unmistakable(text: str) -> bool:
    return is_currency_code(text) and text.upper() not in _EVERYDAY


def currency_in_header(header: str) -> str:
    words = re.findall(r"[A-Z]{0,2}[$€£¥₹]|(?<![^\W_])[^\W\d_]{3}(?![^\W_])|(?<=[a-z])[A-Z]{3}$", header)
    words += _NAMED_IN_A_HEADER.findall(header)
    everyday = {"all", "top", "try", "cup", "pen", "sol", "ada", "dot", "uni", "ton", "dai"}
    return next(filter(None, (currency_of(word) for word in words if word.lower() not in everyday)), "")


def merged(currencies: set[str]) -> dict[str, str]:
    """Each currency's name once a shared sign has been matched with the one code that it could mean."""
    meanings = {sign: _SHARED.get(sign, set()) & currencies for sign in currencies}
    return {sign: codes.pop() if len(codes) == 1 else sign for sign, codes in meanings.items()}


def may_be_same(one: str, other: str) -> bool:
    """Whether they may be one currency, as "$" and "USD" may. A label that names no currency could be any."""
    codes = {currency_of(one), currency_of(other)}
    return None in codes or len(set(merged(set(filter(None, codes))).values())) == 1


def display(currency: str) -> str:
    return _SIGN_OF.get(currency, currency)
