"""The usual names of columns, in each language that we read.

Languages come in this order: English, Spanish, Portuguese, French, Turkish, Indonesian, Arabic and
Japanese. Spelling is compared after `fold`, so accents and letter case need no variants.
"""

import re
from enum import IntEnum
from functools import lru_cache

from relief_routing.ingest.tables.units import UNITS
from relief_routing.support.durations import UNIT_SECONDS
from relief_routing.support.text import fold


class Fit(IntEnum):
    """How surely a header names a role."""

    WEAK = 1
    PART = 2
    EXACT = 3
    HASHTAG = 4


def _phrases(text: str) -> frozenset[str]:
    return frozenset(fold(phrase) for phrase in text.split(","))


_NAMES = {
    "lat": _phrases(
        "lat, latitude, lattitude, latitud, enlem, lintang, خط العرض, دائرة العرض, 緯度, 北緯"
    ),
    "lon": _phrases(
        """lon, long, lng, longitude, longtitude, longitud, boylam, bujur, خط الطول, 経度, 東経"""
    ),
    "position": _phrases(
        """position, location, coordinates, coordinate, coords, gps, geopoint, geolocation, wkt,
        geometry, geom, the geom, point, latlon, latlng, latlong, lonlat, lnglat, coordenadas,
        ubicación, posición, localização, coordonnées, localisation, koordinat, koordinatlar,
        konum, lokasi, الإحداثيات, إحداثيات, الموقع, 座標, 位置, 緯度経度"""
    ),
    "id": _phrases(
        """id, code, ref, pcode, p code, identifier, código, cod, identificador, identifiant, kod,
        kodu, kimlik, kode, الرمز, رمز, المعرف, معرف, コード, 識別子, 施設番号, 施設id"""
    ),
    "name": _phrases(
        """name, nombre, nome, nom, ad, adı, isim, ismi, nama, الاسم, اسم, 名称, 名前, 施設名,
        施設名称, 避難所名, 避難所名称, 避難場所名, 倉庫名, 車両名"""
    ),
    "address": _phrases(
        """address, full address, street address, addr, street, street name, addr street, dirección,
        domicilio, calle, endereço, morada, logradouro, rua, adresse, rue, adres, adresi,
        açık adres, sokak, alamat, jalan, العنوان, عنوان, الشارع, 住所, 住所表記, 所在地"""
    ),
    "house": _phrases(
        """house number, housenumber, house no, addr housenumber, street number, número de casa,
        número da porta, numéro de rue, kapı no, kapıno, nomor rumah, رقم المنزل, 番地"""
    ),
    "town": _phrases(
        """city, town, village, locality, suburb, municipality, neighbourhood, neighborhood,
        addr city, barangay, ciudad, municipio, localidad, barrio, comuna, cidade, bairro, ville,
        commune, quartier, şehir, ilçe, mahalle, köy, kota, desa, kelurahan, kecamatan, المدينة,
        القرية, الحي, 市区町村, 市区町村名"""
    ),
    "demand": _phrases(
        """demand, demands, demanda, demande, talep, permintaan, الطلب, طلب, 需要, 需要量, 必要数,
        必要量"""
    ),
    "service": _phrases(
        """service time, servicetime, service duration, unloading time, unload time, stop time,
        tiempo de servicio, tiempo de descarga, tempo de serviço, tempo de atendimento,
        tempo de descarga, temps de service, durée de service, temps de déchargement, hizmet süresi,
        servis süresi, waktu layanan, waktu pelayanan, waktu bongkar, وقت الخدمة, مدة الخدمة,
        作業時間, サービス時間, 荷降ろし時間"""
    ),
    "deadline": _phrases(
        """deadline, due by, due time, deliver by, needed by, plazo, hora límite, fecha límite,
        prazo, horário limite, data limite, échéance, délai, heure limite, date limite, son teslim,
        son teslim saati, son tarih, batas waktu, tenggat, tenggat waktu, الموعد النهائي, 期限,
        締切, 配送期限"""
    ),
    "count": _phrases(
        """count, vehicle count, number of vehicles, number of trucks, quantity, qty, how many,
        cantidad, número de vehículos, quantidade, qtd, número de veículos, quantité,
        nombre de véhicules, adet, sayı, sayısı, araç sayısı, jumlah, jumlah kendaraan, العدد, عدد,
        台数"""
    ),
    "capacity": _phrases(
        """capacity, payload, max load, capacidad, capacidade, capacité, charge utile, kapasite,
        kapasitesi, kapasitas, السعة, سعة, الحمولة, 積載量, 最大積載量, 容量"""
    ),
    "depot": _phrases(
        """depot, home depot, home, base, warehouse, depósito, almacén, bodega, armazém, entrepôt,
        depo, gudang, المستودع, مستودع, 拠点, 倉庫, デポ"""
    ),
    "available": _phrases(
        """available, available from, available at, available after, available in, availability,
        free from, free at, ready, ready at, start, start time, from, disponible, disponible desde,
        disponível, disponível a partir de, disponible à partir de, müsait, başlangıç, tersedia,
        tersedia mulai, متاح من, متاح, 開始時刻, 出発可能時刻"""
    ),
}
_WEAK_NAMES = {
    "lat": _phrases(
        "y, northing, north, norte, point y, coord y, y coord, ycoord, utm y, y utm, العرض, y座標"
    ),
    "lon": _phrases(
        "x, easting, east, este, leste, point x, coord x, x coord, xcoord, utm x, x utm, الطول, "
        "x座標"
    ),
    "id": _phrases("no, nr, nº, uuid, key, fid, objectid, sıra no, nomor, الرقم, رقم, 番号"),
    "name": _phrases("title, label, location, ubicación, lokasi, الموقع"),
    "address": _phrases("location, ubicación, localização, localisation, konum, lokasi, الموقع"),
    "demand": _phrases(
        """need, needs, needed, quantity, qty, necesidad, cantidad, necessidade, quantidade, besoin,
        besoins, quantité, ihtiyaç, miktar, kebutuhan, الاحتياج, الكمية, 数量"""
    ),
    "service": _phrases(
        "service, unloading, servicio, descarga, serviço, atendimento, hizmet, servis, layanan"
    ),
    "deadline": _phrases("due, due date"),
    "count": _phrases("number, n, vehicles, trucks, units, número, unidades, nombre, unit"),
    "capacity": _phrases("load, cap, carga, charge, yük, muatan"),
}
_PLACE_WORDS = _phrases(
    """site, place, shelter, facility, school, clinic, hospital, camp, centre, center, market, stop,
    evacuation, health, point, location, sitio, lugar, albergue, refugio, centro, escuela, punto,
    local, abrigo, escola, unidade, ponto, lieu, abri, école, yer, alan, tesis, barınak, tempat,
    lokasi, posko, pengungsian, الموقع, المكان, المأوى, المركز, 避難所, 施設"""
)
_VEHICLE_WORDS = _phrases(
    """vehicle, vehicles, truck, trucks, type, vehículo, camión, tipo, veículo, caminhão, véhicule,
    camion, araç, kamyon, kendaraan, truk, jenis, المركبة, الشاحنة, 車両, 車種"""
)
_LINKING_WORDS = _phrases("of, the, de, del, la, el, do, da, du, d, l, en, in, em")
_HASHTAGS = {
    "lat": r"#geo(?=.*\+lat\b)",
    "lon": r"#geo(?=.*\+lon\b)",
    "position": r"#geo(?=.*\+coord)",
    "id": r"#loc(?=.*\+(code|id)\b)",
    "address": r"#loc(?=.*\+address\b)",
    "name": r"#loc(?!.*\+(code|id|address|type)\b)",
    "demand": r"#(demand\b|.*\+demand\b)",
}
_TABLE_NAMES = {
    "depots": _NAMES["depot"] - {"home", "base"}
    | _phrases("depots, warehouses, depósitos, almacenes, bodegas, armazéns, entrepôts, depolar"),
    "fleet": _phrases(
        """fleet, vehicles, trucks, flota, vehículos, frota, veículos, flotte, véhicules, filo,
        araçlar, armada, kendaraan, الأسطول, المركبات, 車両"""
    ),
}
TOTALS = _phrases(
    """total, totals, grand total, subtotal, sub total, totales, total general, totais,
    total geral, totaux, toplam, genel toplam, jumlah, jumlah total, المجموع, الإجمالي,
    合計, 総計, 小計, 計"""
)
SUMS = _phrases("sum, suma, soma, somme")
_UNITS_OF_NO_USE = _phrases(
    "deg, degrees, dd, wgs84, people, persons, count, text, date, unit, units"
)
_NOTHING = _phrases(
    "na, n a, n d, nan, null, none, unknown, tbd, s d, s i, sin dato, sem dados, yok, なし, 不明"
)


def is_blank(cell: str) -> bool:
    """Whether a cell is empty, or says that it is, as ``-`` and ``N/A`` do."""
    words = fold(cell)
    return not words or words in _NOTHING


@lru_cache(maxsize=4096)
def header_fits(header: str, hashtag: str = "") -> dict[str, Fit]:
    """The roles that a header could name."""
    spellings = _spellings(header)
    fits = {role: Fit.WEAK for role, names in _WEAK_NAMES.items() if names & spellings}
    fits |= dict.fromkeys(_partly_named(_words(header)), Fit.PART)
    fits |= {role: Fit.EXACT for role, names in _NAMES.items() if names & spellings}
    if "lat" in fits and "lon" in fits:
        fits = {"position": Fit.EXACT}
    if spellings & (_PLACE_WORDS | _NAMES["depot"]) - {"point"}:
        fits.setdefault("name", Fit.WEAK)
    tag = hashtag.lower().replace(" ", "")
    return fits | {role: Fit.HASHTAG for role, form in _HASHTAGS.items() if re.match(form, tag)}


def names_a_vehicle(header: str) -> bool:
    """Whether a fleet's column is headed like ``Truck`` or ``Tipo de vehículo``."""
    words = set(_words(header)) - _LINKING_WORDS
    return bool(words) and words <= _VEHICLE_WORDS


def table_kind(sheet: str) -> str | None:
    """``depots`` or ``fleet``, if a sheet's name says so."""
    return next((kind for kind, names in _TABLE_NAMES.items() if fold(sheet) in names), None)


def time_unit(header: str) -> int | None:
    """The seconds in the unit that ends a header such as ``service_min``."""
    words = _words(header)
    return _FOLDED_UNITS.get(words[-1]) if len(words) > 1 else None


def is_a_unit(cell: str) -> bool:
    """Whether a cell is the unit of a time or of an amount."""
    return fold(cell) in _FOLDED_UNITS or fold(cell) in UNITS


def is_units_row(cells: list[str]) -> bool:
    """Whether a row only gives its columns' units."""
    others = [cell for cell in cells if not is_a_unit(cell) and fold(cell)]
    has_a_unit = any(is_a_unit(cell) and len(cell) > 1 for cell in cells)
    return has_a_unit and _UNITS_OF_NO_USE.issuperset(map(fold, others))


def puts_lon_first(header: str) -> bool:
    """Whether a header such as ``lon,lat`` gives that order for the pairs under it."""
    return re.search(r"(lon|lng).*lat|\bx ?y\b", fold(header)) is not None


_FOLDED_UNITS = {fold(unit): seconds for unit, seconds in UNIT_SECONDS.items()}


def _words(header: str) -> list[str]:
    return fold(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", header)).split()


def _spellings(header: str) -> set[str]:
    """A header as typed, and without its form's group, its remark in brackets or its unit."""
    bare = re.sub(r"[(\[（].*", "", header).rpartition("/")[2]
    words = _words(bare)
    while len(words) > 1 and (
        words[-1] in _FOLDED_UNITS or words[-1] in UNITS or words[-1] in _LINKING_WORDS
    ):
        words.pop()
    return {fold(header), fold(bare), " ".join(words)}


def _partly_named(words: list[str]) -> list[str]:
    """The roles in headers such as ``_gps_latitude``, ``demand_water`` and ``Nome do abrigo``."""
    anywhere = ("lat", "lon", "position", "demand", "capacity", "deadline")
    padded = re.sub("how long|long term", "", f" {' '.join(words)} ")
    roles = [role for role in anywhere if any(f" {name} " in padded for name in _NAMES[role])]
    things = _PLACE_WORDS | _VEHICLE_WORDS | _NAMES["depot"]
    rest = " ".join(word for word in words if word not in things and word not in _LINKING_WORDS)
    roles += [role for role in ("id", "name", "address") if rest in _NAMES[role]]
    if _NAMES["depot"].intersection(words) and {"id", "name"}.intersection(roles):
        roles.append("depot")
    return roles
