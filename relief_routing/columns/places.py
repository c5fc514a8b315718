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
        vague_headers="y, northing, north, norte, point y, coord y, y coord, ycoord, utm y, y utm, "
        "العرض, y座標",
        newer_headers="纬度, 緯度, 北纬, 위도, широта, breitengrad, geografische breite, "
        "geographische breite, geogr breite, latitudine, अक्षांश, অক্ষাংশ",
        newer_vague_headers="y坐标, 坐标y, 纵坐标, 縱坐標, 座標y, y좌표, 좌표y, координата y, "
        "breite, hochwert, nordwert, y koordinate, nord",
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
        newer_headers="经度, 経度, 东经, 經度, 東經, 경도, довгота, долгота, längengrad, "
        "laengengrad, geografische länge, geographische länge, geogr länge, longitudine, देशांतर, "
        "देशान्तर, रेखांश, দ্রাঘিমাংশ, দ্রাঘিমা",
        newer_vague_headers="x坐标, 坐标x, 横坐标, 橫坐標, 座標x, x좌표, 좌표x, координата x, "
        "länge, laenge, rechtswert, ostwert, x koordinate, est",
        hashtag=r"#geo(?=.*\+lon\b)",
    ),
    Column(
        "position",
        tables=_POSITIONED,
        cells=Cells.POSITION,
        help='positions in one cell, as "lat, lon" or WKT',
        in_longer_header=True,
        headers="position, location, coordinates, coordinate, coords, gps, geopoint, geolocation, "
        "wkt, geometry, geom, the geom, point, latlon, latlng, latlong, lonlat, lnglat, "
        "coordenadas, ubicación, posición, localização, coordonnées, localisation, koordinat, "
        "koordinatlar, konum, lokasi, الإحداثيات, إحداثيات, الموقع, 座標, 位置, 緯度経度",
        newer_headers="坐标, 经纬度, 經緯度, 좌표, 위경도, 위치, координати, координаты, "
        "koordinaten, standort, posizione, निर्देशांक, স্থানাঙ্ক",
        hashtag=r"#geo(?=.*\+coord)",
    ),
    Column(
        "id",
        tables=_POSITIONED,
        cells=Cells.LABEL,
        help="ids",
        headers="id, code, ref, pcode, p code, identifier, código, cod, identificador, "
        "identifiant, kod, kodu, kimlik, kode, الرمز, رمز, المعرف, معرف, コード, 識別子, 施設番号, "
        "施設id",
        vague_headers="no, nr, nº, uuid, key, fid, objectid, sıra no, nomor, الرقم, رقم, 番号",
        newer_headers="编号, 编码, 代码, 編號, 編碼, 代碼, 코드, 관리번호, 시설번호, 아이디, код, "
        "ідентифікатор, идентификатор, kennung, codice, identificativo, कोड, आईडी, কোড, আইডি",
        newer_vague_headers="序号, 序號, 번호, 연번, 순번, номер, № з/п, № п/п, nummer, lfd nr, "
        "क्रमांक, क्रम संख्या, ক্রমিক নং, ক্রমিক",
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
        newer_headers="名稱, 名字, 이름, 명칭, 시설명, 대피소명, 장소명, 차량명, назва, "
        "найменування, название, наименование, bezeichnung, denominazione, नाम, নাম",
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
        "adresi, açık adres, sokak, alamat, jalan, العنوان, عنوان, الشارع, 住所, 住所表記, 所在地",
        vague_headers="location, ubicación, localização, localisation, konum, lokasi, الموقع",
        newer_headers="地址, 详细地址, 詳細地址, 주소, 도로명주소, 소재지, 소재지도로명주소, "
        "адреса, вулиця, адрес, улица, anschrift, straße, indirizzo, पता, ঠিকানা",
        newer_vague_headers="地点, 地點, 위치, місцезнаходження, местоположение, standort, via, "
        "ubicazione",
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
        "número de casa, número da porta, numéro de rue, kapı no, kapıno, nomor rumah, رقم المنزل, "
        "番地",
        newer_headers="street no, street nr, house nr, building number, 门牌号, 門牌號碼, "
        "건물번호, 번지, будинок, номер будинку, дом, номер дома, hausnummer, hausnr, civico, "
        "numero civico, मकान नंबर, मकान संख्या, বাড়ি নং, বাড়ি নম্বর",
        newer_vague_headers="number, no, nr, nº, num, número, номер, nummer",
    ),
    Column(
        "town",
        tables=_PLACES,
        cells=Cells.LABEL,
        help="towns or districts, which narrow the search for an address",
        has_option=False,
        passed_through=True,
        headers="city, town, village, locality, suburb, municipality, neighbourhood, neighborhood, "
        "addr city, barangay, ciudad, municipio, localidad, barrio, comuna, cidade, bairro, ville, "
        "commune, quartier, şehir, ilçe, mahalle, köy, kota, desa, kelurahan, kecamatan, المدينة, "
        "القرية, الحي, 市区町村, 市区町村名",
        newer_headers="城市, 区县, 乡镇, 縣市, 鄉鎮市區, 村里, 시군구, 시군구명, 읍면동, 읍면동명, "
        "місто, село, населений пункт, город, населенный пункт, stadt, ort, ortsteil, gemeinde, "
        "città, comune, località, frazione, शहर, गाँव, गांव, ग्राम, শহর, গ্রাম, ইউনিয়ন, উপজেলা",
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
        "quantidade, besoin, besoins, quantité, ihtiyaç, miktar, kebutuhan, الاحتياج, الكمية, 数量",
        newer_headers="需求, 需求量, 수요, 수요량, 필요량, 소요량, потреба, попит, потребность, "
        "спрос, bedarf, nachfrage, fabbisogno, domanda, मांग, माँग, চাহিদা",
        newer_vague_headers="數量, 수량, кількість, количество, menge, quantità, मात्रा, आवश्यकता, "
        "পরিমাণ, প্রয়োজন",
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
        newer_headers="卸货时间, 服务时长, 卸貨時間, 服務時長, 하역시간, 작업시간, 서비스시간, "
        "час розвантаження, час обслуговування, время разгрузки, время обслуживания, entladezeit, "
        "servicezeit, standzeit, tempo di scarico, tempo di servizio, सेवा समय, उतराई समय, "
        "সেবার সময়, খালাসের সময়",
        newer_vague_headers="服务时间, 服務時間",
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
        newer_headers="截止时间, 截止日期, 最晚送达, 截止時間, 최종기한, 기한, 마감시간, 마감시한, "
        "термін доставки, кінцевий термін, дедлайн, срок доставки, крайний срок, frist, "
        "lieferfrist, scadenza, termine di consegna, समय सीमा, अंतिम समय, সময়সীমা, শেষ সময়",
        newer_vague_headers="термін, срок",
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
        newer_headers="人數, 受灾人数, 安置人数, 受災人數, 인원, 인원수, 인구, 이재민수, "
        "кількість людей, кількість осіб, населення, количество людей, число людей, население, "
        "personen, personenzahl, anzahl personen, einwohner, persone, numero di persone, "
        "popolazione, abitanti, sfollati, जनसंख्या, लोगों की संख्या, लाभार्थी, জনসংখ্যা, লোকসংখ্যা, "
        "উপকারভোগী",
        # Any other attribute, such as +children or +hh, marks a part of the people or another unit.
        hashtag=r"#(population|inneed)(\+(total|all|ind|individuals|people|num))*$",
    ),
)
