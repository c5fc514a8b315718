"""Every column that we read in the sites, the depots and the fleet, declared once.

From a declaration follow the recognition of its header, the reading and checking of its cells, the
option that names it, its line in `check`, and its entry in the reference.

Headers come in this order of languages: English, Spanish, Portuguese, French, Turkish, Indonesian,
Arabic and Japanese. They are compared without accents and letter case, so those need no variants.
"""

import math
from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass
from enum import Enum
from typing import Literal, get_args

from relief_routing.messages import Message

Kind = Literal["sites", "depots", "fleet"]
KINDS: tuple[Kind, ...] = get_args(Kind)
MOST_VEHICLES_IN_A_ROW = 10_000
_MOST_PEOPLE = 10**9

_PLACES: tuple[Kind, ...] = ("sites", "depots")
_DO_WITHOUT = Message("do_without", "do without it")


class Cells(Enum):
    """What a column's cells hold. Each value says so in the reference."""

    COORDINATE = "degrees, or metres in a CRS"
    POSITION = "a pair of coordinates"
    LABEL = "text that is only shown"
    TEXT = "text"
    AMOUNT = "a number"
    COUNT = "a whole number"
    DURATION = "a duration"
    EARLIEST_TIME = "a clock time, or a duration from the start; a date alone is its beginning"
    LATEST_TIME = "a clock time, or a duration from the start; a date alone is its end"


POSITIONS = (Cells.COORDINATE, Cells.POSITION)
NUMBERS = (Cells.AMOUNT, Cells.COUNT)
TIMES = (Cells.DURATION, Cells.EARLIEST_TIME, Cells.LATEST_TIME)


@dataclass(frozen=True)
class NumberCheck:
    """Which numbers a column takes. A cell that holds something else is never taken.

    Attributes
    ----------
    accepts
        Tests one number. An empty cell comes as NaN, and gets the column's default if it passes.
    advice
        A sentence that says what to write in a cell that failed.
    wanted
        Completes "The demand '-3' is not a ..." for a site or a depot. By default it is
        "number of zero or more", or the same of a whole number.
    """

    accepts: Callable[[float], bool]
    _: KW_ONLY
    advice: Message
    wanted: Message | None = None


_EMPTY_OR_NOT_NEGATIVE = NumberCheck(
    lambda number: math.isnan(number) or number >= 0,
    advice=Message("correct_or_empty", "Correct it, or leave the cell empty."),
)


@dataclass(frozen=True)
class Column:
    """A column of an input table.

    Attributes
    ----------
    role
        Its name in the code, and in its option: ``demand`` gives ``demand_column``.
    tables
        The tables that may have it.
    cells
        What it holds, which decides how its cells are read.
    help
        Completes "The column of ...".
    label
        What messages call it, if not by its role.
    default
        The value of a number or a time where the table has no such column, or the cell is empty.
    check
        For numbers. A site or depot that fails it is not used, and a fleet is refused. By default,
        a cell may be empty or hold a number of zero or more.
    without_it
        What it means to set the column aside. Completes "or ... with demand_column none".
    headers
        The headers that surely mean this column, with commas between them.
    vague_headers
        Headers that mean it only if the cells suit it too.
    in_longer_header
        Whether one of `headers` also counts as a part of a longer one, as in "Demand for water".
    hashtag
        A regular expression for its HXL hashtag.
    has_option
        Whether a user can name the column. Only a label can do without, since no message about a
        label asks for its option.
    passed_through
        Whether the outputs also carry it as the user wrote it, as they do every unknown column.
    tolerant
        For a column that earlier releases did not read, so that no table that worked stops working.
        It chooses its header after all others, and is always passed through. If it is unclear or
        has a cell that can't be read, the plan is made without it, with a warning. Once an option
        names it, it is checked like any other.
    """

    role: str
    _: KW_ONLY
    tables: tuple[Kind, ...]
    cells: Cells
    help: str
    label: str = ""
    default: float = math.nan
    check: NumberCheck = _EMPTY_OR_NOT_NEGATIVE
    without_it: Message = _DO_WITHOUT
    headers: str
    vague_headers: str = ""
    in_longer_header: bool = False
    hashtag: str = ""
    has_option: bool = True
    passed_through: bool = False
    tolerant: bool = False

    @property
    def called(self) -> str:
        """What messages call it."""
        return self.label or self.role

    @property
    def field(self) -> str:
        """The name of its values once they are read. Times are then seconds."""
        return f"{self.role}_s" if self.cells in TIMES else self.role

    @property
    def option(self) -> str | None:
        """The option that names it in the sites or the depots. The fleet's columns share one."""
        return f"{self.role}_column" if self.has_option and self.tables != ("fleet",) else None


_DECLARED = (
    Column(
        "lat",
        tables=_PLACES,
        cells=Cells.COORDINATE,
        help="latitudes, or projected y",
        label="latitude",
        in_longer_header=True,
        headers="lat, latitude, lattitude, latitud, enlem, lintang, خط العرض, دائرة العرض, 緯度, "
        "北緯",
        vague_headers="y, northing, north, norte, point y, coord y, y coord, ycoord, utm y, "
        "y utm, العرض, y座標",
        hashtag=r"#geo(?=.*\+lat\b)",
    ),
    Column(
        "lon",
        tables=_PLACES,
        cells=Cells.COORDINATE,
        help="longitudes, or projected x",
        label="longitude",
        in_longer_header=True,
        headers="lon, long, lng, longitude, longtitude, longitud, boylam, bujur, خط الطول, 経度, "
        "東経",
        vague_headers="x, easting, east, este, leste, point x, coord x, x coord, xcoord, utm x, "
        "x utm, الطول, x座標",
        hashtag=r"#geo(?=.*\+lon\b)",
    ),
    Column(
        "position",
        tables=_PLACES,
        cells=Cells.POSITION,
        help='positions in one cell, as "lat, lon" or WKT',
        in_longer_header=True,
        headers="position, location, coordinates, coordinate, coords, gps, geopoint, "
        "geolocation, wkt, geometry, geom, the geom, point, latlon, latlng, latlong, lonlat, "
        "lnglat, coordenadas, ubicación, posición, localização, coordonnées, localisation, "
        "koordinat, koordinatlar, konum, lokasi, الإحداثيات, إحداثيات, الموقع, 座標, 位置, "
        "緯度経度",
        hashtag=r"#geo(?=.*\+coord)",
    ),
    Column(
        "id",
        tables=_PLACES,
        cells=Cells.LABEL,
        help="ids",
        headers="id, code, ref, pcode, p code, identifier, código, cod, identificador, "
        "identifiant, kod, kodu, kimlik, kode, الرمز, رمز, المعرف, معرف, コード, 識別子, "
        "施設番号, 施設id",
        vague_headers="no, nr, nº, uuid, key, fid, objectid, sıra no, nomor, الرقم, رقم, 番号",
        hashtag=r"#loc(?=.*\+(code|id)\b)",
    ),
    Column(
        "name",
        tables=KINDS,
        cells=Cells.LABEL,
        help="names",
        headers="name, nombre, nome, nom, ad, adı, isim, ismi, nama, الاسم, اسم, 名称, 名前, "
        "施設名, 施設名称, 避難所名, 避難所名称, 避難場所名, 倉庫名, 車両名",
        vague_headers="title, label, location, ubicación, lokasi, الموقع",
        hashtag=r"#loc(?!.*\+(code|id|address|type)\b)",
    ),
    Column(
        "address",
        tables=_PLACES,
        cells=Cells.LABEL,
        help="addresses",
        passed_through=True,
        headers="address, full address, street address, addr, street, street name, addr street, "
        "dirección, domicilio, calle, endereço, morada, logradouro, rua, adresse, rue, adres, "
        "adresi, açık adres, sokak, alamat, jalan, العنوان, عنوان, الشارع, 住所, 住所表記, "
        "所在地",
        vague_headers="location, ubicación, localização, localisation, konum, lokasi, الموقع",
        hashtag=r"#loc(?=.*\+address\b)",
    ),
    Column(
        "house",
        tables=_PLACES,
        cells=Cells.LABEL,
        help="house numbers, where they stand apart from the street",
        label="house number",
        has_option=False,
        passed_through=True,
        headers="house number, housenumber, house no, addr housenumber, street number, "
        "número de casa, número da porta, numéro de rue, kapı no, kapıno, nomor rumah, "
        "رقم المنزل, 番地",
    ),
    Column(
        "town",
        tables=_PLACES,
        cells=Cells.LABEL,
        help="towns or districts, which narrow the search for an address",
        has_option=False,
        passed_through=True,
        headers="city, town, village, locality, suburb, municipality, neighbourhood, "
        "neighborhood, addr city, barangay, ciudad, municipio, localidad, barrio, comuna, "
        "cidade, bairro, ville, commune, quartier, şehir, ilçe, mahalle, köy, kota, desa, "
        "kelurahan, kecamatan, المدينة, القرية, الحي, 市区町村, 市区町村名",
    ),
    Column(
        "demand",
        tables=("sites",),
        cells=Cells.AMOUNT,
        help="amounts to deliver",
        default=1,
        check=NumberCheck(
            lambda amount: amount >= 0,
            advice=Message(
                "write_demand", "Write the amount, or 0 for a visit with nothing to deliver."
            ),
        ),
        without_it=Message("count_stops", "count stops"),
        in_longer_header=True,
        headers="demand, demands, demanda, demande, talep, permintaan, الطلب, طلب, 需要, 需要量, "
        "必要数, 必要量",
        vague_headers="need, needs, needed, quantity, qty, necesidad, cantidad, necessidade, "
        "quantidade, besoin, besoins, quantité, ihtiyaç, miktar, kebutuhan, الاحتياج, الكمية, "
        "数量",
        hashtag=r"#(demand\b|.*\+demand\b)",
    ),
    Column(
        "service",
        tables=("sites",),
        cells=Cells.DURATION,
        help="times spent at each site",
        label="service time",
        headers="service time, servicetime, service duration, unloading time, unload time, "
        "stop time, tiempo de servicio, tiempo de descarga, tempo de serviço, "
        "tempo de atendimento, tempo de descarga, temps de service, durée de service, "
        "temps de déchargement, hizmet süresi, servis süresi, waktu layanan, waktu pelayanan, "
        "waktu bongkar, وقت الخدمة, مدة الخدمة, 作業時間, サービス時間, 荷降ろし時間",
        vague_headers="service, unloading, servicio, descarga, serviço, atendimento, hizmet, "
        "servis, layanan",
    ),
    Column(
        "deadline",
        tables=("sites",),
        cells=Cells.LATEST_TIME,
        help="times by which each delivery should have ended",
        in_longer_header=True,
        headers="deadline, due by, due time, deliver by, needed by, plazo, hora límite, "
        "fecha límite, prazo, horário limite, data limite, échéance, délai, heure limite, "
        "date limite, son teslim, son teslim saati, son tarih, batas waktu, tenggat, "
        "tenggat waktu, الموعد النهائي, 期限, 締切, 配送期限",
        vague_headers="due, due date",
    ),
    Column(
        "people",
        tables=("sites",),
        cells=Cells.AMOUNT,
        help="how many people each site serves, so that more of them are served early",
        label="number of people",
        tolerant=True,
        check=NumberCheck(
            lambda people: math.isnan(people) or 0 <= people <= _MOST_PEOPLE,
            advice=_EMPTY_OR_NOT_NEGATIVE.advice,
            wanted=Message("head_count", "head count"),
        ),
        headers="people, persons, number of people, people in need, population, total population, "
        "individuals, beneficiaries, evacuees, occupants, personas, número de personas, población, "
        "habitantes, beneficiarios, damnificados, pessoas, número de pessoas, população, "
        "abrigados, desabrigados, personnes, nombre de personnes, bénéficiaires, habitants, kişi, "
        "kişi sayısı, nüfus, jiwa, jumlah jiwa, jumlah orang, penduduk, jumlah penduduk, "
        "jumlah pengungsi, السكان, عدد السكان, الأشخاص, عدد الأشخاص, عدد الأفراد, عدد المستفيدين, "
        "人数, 人口, 避難者数",
        # Any other attribute, such as +children or +hh, marks a part of the people or another unit.
        hashtag=r"#(population|inneed)(\+(total|all|ind|individuals|people|num))*$",
    ),
    Column(
        "count",
        tables=("fleet",),
        cells=Cells.COUNT,
        help="how many identical vehicles each row stands for",
        default=1,
        check=NumberCheck(
            lambda count: 0 <= count <= MOST_VEHICLES_IN_A_ROW,
            advice=Message(
                "write_count",
                "Write a whole number of vehicles, from 0 to {most:,}.",
                most=MOST_VEHICLES_IN_A_ROW,
            ),
        ),
        headers="count, vehicle count, number of vehicles, number of trucks, quantity, qty, "
        "how many, cantidad, número de vehículos, quantidade, qtd, número de veículos, "
        "quantité, nombre de véhicules, adet, sayı, sayısı, araç sayısı, jumlah, "
        "jumlah kendaraan, العدد, عدد, 台数",
        vague_headers="number, n, vehicles, trucks, units, número, unidades, nombre, unit",
    ),
    Column(
        "capacity",
        tables=("fleet",),
        cells=Cells.AMOUNT,
        help="what one trip carries, in the unit of the demands",
        check=NumberCheck(
            lambda amount: amount > 0,
            advice=Message(
                "write_capacity",
                "Write a number above 0, in the demand's unit. For no limit, write one that is "
                "larger than the total demand.",
            ),
        ),
        in_longer_header=True,
        headers="capacity, payload, max load, capacidad, capacidade, capacité, charge utile, "
        "kapasite, kapasitesi, kapasitas, السعة, سعة, الحمولة, 積載量, 最大積載量, 容量",
        vague_headers="load, cap, carga, charge, yük, muatan",
    ),
    Column(
        "depot",
        tables=("fleet",),
        cells=Cells.TEXT,
        help="the id or name of each vehicle's home depot",
        label="home depot",
        headers="depot, home depot, home, base, warehouse, depósito, almacén, bodega, armazém, "
        "entrepôt, depo, gudang, المستودع, مستودع, 拠点, 倉庫, デポ",
    ),
    Column(
        "available",
        tables=("fleet",),
        cells=Cells.EARLIEST_TIME,
        help="times from which each vehicle is free",
        label="time from which it is free",
        default=0,
        headers="available, available from, available at, available after, available in, "
        "availability, free from, free at, ready, ready at, start, start time, from, "
        "disponible, disponible desde, disponível, disponível a partir de, "
        "disponible à partir de, müsait, başlangıç, tersedia, tersedia mulai, متاح من, متاح, "
        "開始時刻, 出発可能時刻",
    ),
)

COLUMNS = {column.role: column for column in _DECLARED}


def columns_of(kind: Kind) -> list[Column]:
    """The columns that one table may have."""
    return [column for column in COLUMNS.values() if kind in column.tables]
