"""The words that tables hold besides their headers: units, yes and no, totals, names of sheets.

Languages come in the order of `relief_routing.columns`. Spelling is compared after `fold`, so
accents and letter case need no variants.
"""

from typing import TypeVar

from relief_routing.support.text import fold

_Meaning = TypeVar("_Meaning")


def phrases(text: str) -> frozenset[str]:
    """The folded phrases of a list that has commas between them."""
    return frozenset(filter(None, map(fold, text.split(","))))


def _meanings(spellings: dict[_Meaning, str]) -> dict[str, _Meaning]:
    return {word: meaning for meaning, words in spellings.items() for word in phrases(words)}


AMOUNT_UNITS = _meanings(
    {
        "kg": "kg, kgs, kilo, kilos, kilograms, quilos, كغ, كجم, キロ, 公斤, 千克, 킬로그램, кг, "
        "किलो, किग्रा, किलोग्राम, কেজি",
        "tonnes": "t, mt, ton, tons, tonne, tonnes, tn, tonelada, toneladas, طن, トン, 吨, 噸, "
        "公噸, 톤, т, тонн, тонны, тонни, tonnen, tonnellate, टन, টন",
        "pounds": "lb, lbs, pounds, libras",
        "litres": "l, litres, liters, litros, 升, 公升, 리터, л, liter, litri, लीटर, লিটার",
        "cubic metres": "m3, cbm, 立方米, 立方公尺, м3",
        "kits": "kits",
        "boxes": "boxes, cajas, caixas, 箱, 상자, коробки, kartons, scatole",
        "pallets": "pallets, 托盘, 棧板, 팔레트, палети, паллеты, paletten, bancali",
    }
)
LENGTH_UNITS = _meanings(
    {
        "m": "m, mt, mts, metre, metres, meter, meters, metro, metros, م, متر, メートル, 米, 公尺, "
        "미터, м, metri, मीटर, मी, মিটার, মি",
        "cm": "cm, سم, センチ, 厘米, 公分, 센티미터, см, सेमी, সেমি",
        "mm": "mm, مم, ミリ, 毫米, 公釐, 밀리미터, мм, मिमी, মিমি",
        "ft": "ft, feet, foot, pies, pieds, फीट, फुट, ফুট",
        "in": "in, inch, inches",
    }
)
YES_OR_NO = _meanings(
    {
        True: "yes, y, true, 1, x, 4wd, awd, sí, sim, s, oui, vrai, verdadero, verdadeiro, evet, "
        "var, ya, نعم, はい, あり, 有, 四駆, 是, 四驱, 四驅, 예, 네, 유, 있음, 사륜, 4륜, так, да, "
        "є, есть, повний, полный, ja, j, wahr, allrad, vero, integrale, हाँ, हां, হ্যাঁ",
        False: "no, n, false, 0, 2wd, fwd, rwd, não, non, faux, falso, hayır, yok, tidak, لا, "
        "いいえ, なし, 無, 否, 无, 两驱, 兩驅, 아니오, 아니요, 무, 없음, 이륜, 2륜, ні, нет, "
        "задній, задний, передній, передний, nein, falsch, नहीं, না",
    }
)
