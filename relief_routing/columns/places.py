"""The columns of the sites and the depots. Other tables share those of positions and names."""

import math

from relief_routing.columns.column import (
    EMPTY_OR_NOT_NEGATIVE,
    KINDS,
    Cells,
    Column,
    Kind,
    NumberCheck,
)
from relief_routing.messages import Message

_MOST_PEOPLE = 10**9
_PLACES: tuple[Kind, ...] = ("sites", "depots")
_POSITIONED: tuple[Kind, ...] = (*_PLACES, "closures")

PLACE_COLUMNS = (
    Column(
        "lat",
        tables=_POSITIONED,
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
        tables=_POSITIONED,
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
        tables=_POSITIONED,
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
        tables=_POSITIONED,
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
            advice=EMPTY_OR_NOT_NEGATIVE.advice,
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
)
