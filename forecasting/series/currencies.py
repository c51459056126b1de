"""Money as people write it: symbols, codes, names and small change."""

from dataclasses import dataclass
from fractions import Fraction

_DOLLARS = "USD AUD CAD NZD SGD HKD TWD XCD BBD BSD BMD FJD JMD TTD"
_CROWNS = "SEK NOK DKK ISK"
_OTHERS = "CHF PLN CZK HUF BGN JPY CNY INR KRW IDR PHP BRL MXN CLP ZAR MUR XPF"
_CODES = f"GBP EUR {_DOLLARS} {_CROWNS} {_OTHERS}"
_CENT = Fraction(1, 100)


@dataclass(frozen=True)
class Money:
    """`worth` of one of the currencies in `codes`: a sign such as $ serves several."""

    codes: frozenset[str]
    worth: Fraction = Fraction(1)


_NAMED = {code.lower(): Money(frozenset({code})) for code in _CODES.split()} | {
    name: Money(frozenset(codes.split()), Fraction(worth))
    for names, codes, worth in (
        ("£ pound pounds", "GBP", 1),
        ("p pence gbx", "GBP", _CENT),
        ("€ euro euros", "EUR", 1),
        ("c€ €c ct€ €ct eurct eurocent eurocents", "EUR", _CENT),
        ("$ dollar dollars", f"{_DOLLARS} MXN CLP", 1),
        ("us$", "USD", 1),
        ("a$ au$", "AUD", 1),
        ("c$ ca$", "CAD", 1),
        ("nz$", "NZD", 1),
        ("c ct cts ¢ cent cents", f"EUR ZAR {_DOLLARS}", _CENT),
        ("kr", _CROWNS, 1),
        ("öre øre ore", _CROWNS, _CENT),
        ("zł", "PLN", 1),
        ("¥", "JPY CNY", 1),
        ("₹", "INR", 1),
    )
    for name in names.split()
}


def known_money(word: str) -> Money | None:
    return _NAMED.get("pence" if word == "GBp" else word.casefold())


def money_of(label: str) -> Money:
    """A spec's currency, which may be any label at all."""
    return known_money(label) or Money(frozenset({label}))
