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
# Besides those that every duration may have.
TIME_UNITS = _meanings(
    {
        "s": "초, с, сек, секунд, sek, sekunden, secondi, सेकंड, সেকেন্ড",
        "min": "分钟, 分鐘, 분, хв, хвилин, хвилини, мин, минут, минуты, minuten, minuti, मिनट, "
        "মিনিট",
        "h": "小时, 小時, 시간, год, годин, години, година, ч, час, часа, часов, std, stunde, "
        "stunden, ora, ore, घंटा, घंटे, ঘণ্টা, ঘন্টা",
        "d": "天, 일, дн, днів, дні, день, дня, дней, tag, tage, giorno, giorni, दिन, দিন",
    }
)
# These may stand in a row of units too, but change nothing.
OTHER_UNITS = phrases(
    """deg, degrees, dd, wgs84, people, persons, count, text, date, unit, units, 度, 人, 도, 명,
    осіб, чел, град, grad, gradi"""
)
EMPTY = phrases(
    """na, n a, n d, nan, null, none, unknown, tbd, s d, s i, sin dato, sem dados, yok, なし, 不明,
    无, 未知, 暂无, 無, 없음, 미상, немає, невідомо, нет данных, неизвестно, н д, k a, keine angabe,
    unbekannt, sconosciuto, अज्ञात, উপলব্ধ নয়, অজানা, নেই"""
)
AT_ONCE = phrases(
    """now, ya, ahora, agora, maintenant, şimdi, hemen, sekarang, الآن, 今, 现在, 立即, 現在, 지금,
    즉시, зараз, сейчас, jetzt, sofort, subito, adesso, अभी, এখন"""
)
ANY_DEPOT = phrases(
    """any, any depot, cualquiera, qualquer, n'importe lequel, herhangi, mana saja, bebas, أي, 任意,
    不限, 무관, 아무곳, будь-який, любой, beliebig, egal, qualsiasi, कोई भी, যেকোনো"""
)
TOTALS = phrases(
    """total, totals, grand total, subtotal, sub total, totales, total general, totais, total geral,
    totaux, toplam, genel toplam, jumlah, jumlah total, المجموع, الإجمالي, 合計, 総計, 小計, 計,
    合计, 总计, 小计, 總計, 합계, 총계, 소계, 계, разом, всього, усього, итого, всего, gesamt,
    insgesamt, summe, gesamtsumme, zwischensumme, totale, totali, subtotale, totale generale, कुल,
    कुल योग, योग, মোট, সর্বমোট"""
)
SUMS = phrases("sum, suma, soma, somme, сума, сумма, somma")
DEPOT_SHEETS = phrases(
    """depots, warehouses, depósitos, almacenes, bodegas, armazéns, entrepôts, depolar, 仓库, 창고,
    거점, склад, склади, склады, lager, depositi, magazzino, magazzini, गोदाम, डिपो, গুদাম, ডিপো"""
)
FLEET_SHEETS = phrases(
    """fleet, vehicles, trucks, flota, vehículos, frota, veículos, flotte, véhicules, filo, araçlar,
    armada, kendaraan, الأسطول, المركبات, 車両, 车队, 车辆, 車隊, 車輛, 차량, автопарк, транспорт,
    fuhrpark, fahrzeuge, flotta, veicoli, mezzi, वाहन, बेड़ा, যানবাহন, গাড়ি"""
)
PLACES = phrases(
    """site, place, shelter, facility, school, clinic, hospital, camp, centre, center, market, stop,
    evacuation, health, point, location, sitio, lugar, albergue, refugio, centro, escuela, punto,
    local, abrigo, escola, unidade, ponto, lieu, abri, école, yer, alan, tesis, barınak, tempat,
    lokasi, posko, pengungsian, الموقع, المكان, المأوى, المركز, 避難所, 施設"""
)
NEWER_PLACES = phrases(
    """establishment, establecimiento, estabelecimento, établissement, 避难所, 避难场所, 安置点,
    学校, 收容所, 學校, 대피소, 시설, 장소, 학교, укриття, заклад, об'єкт, укрытие, убежище,
    учреждение, объект, школа, unterkunft, notunterkunft, einrichtung, schule, struttura, rifugio,
    scuola, आश्रय, शिविर, केंद्र, विद्यालय, আশ্রয়কেন্দ্র, কেন্দ্র, বিদ্যালয়"""
)
VEHICLES = phrases(
    """vehicle, vehicles, truck, trucks, type, vehículo, camión, tipo, veículo, caminhão, véhicule,
    camion, araç, kamyon, kendaraan, truk, jenis, المركبة, الشاحنة, 車両, 車種"""
)
NEWER_VEHICLES = phrases(
    """车辆, 车型, 車輛, 車型, 차량, 차종, автомобіль, транспорт, автомобиль, машина, тип, fahrzeug,
    fahrzeugtyp, lkw, typ, veicolo, mezzo, वाहन, গাড়ি, যানবাহন"""
)
LINKING_WORDS = phrases("of, the, de, del, la, el, do, da, du, d, l, en, in, em")
