"""The columns of the fleet."""

from relief_routing.columns.column import EMPTY_OR_NOT_NEGATIVE, Cells, Column, NumberCheck
from relief_routing.messages import Message

MOST_VEHICLES_IN_A_ROW = 10_000

_MAY_NOT_FIT = Message("may_not_fit", "A vehicle may then be sent on roads that it doesn't fit.")
_WEIGHT = NumberCheck(
    EMPTY_OR_NOT_NEGATIVE.accepts,
    advice=Message("write_weight", "Write it with its unit, like 7.5 t or 7500 kg."),
)
_LENGTH = NumberCheck(
    EMPTY_OR_NOT_NEGATIVE.accepts,
    advice=Message("write_length", "Write it with its unit, like 2.5 m or 250 cm."),
)

FLEET_COLUMNS = (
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
        "how many, cantidad, número de vehículos, quantidade, qtd, número de veículos, quantité, "
        "nombre de véhicules, adet, sayı, sayısı, araç sayısı, jumlah, jumlah kendaraan, العدد, "
        "عدد, 台数",
        vague_headers="number, n, vehicles, trucks, units, número, unidades, nombre, unit",
        newer_headers="数量, 辆数, 车辆数, 車輛數, 數量, 대수, 차량대수, 수량, кількість, "
        "количество, кол-во, anzahl, stückzahl, quantità, numero di veicoli, संख्या, वाहनों की संख्या, "
        "সংখ্যা, গাড়ির সংখ্যা",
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
        newer_headers="载重, 载重量, 载质量, 运力, 載重, 載重量, 적재량, 적재용량, 최대적재량, "
        "용량, вантажопідйомність, місткість, грузоподъемность, вместимость, kapazität, "
        "kapazitaet, nutzlast, zuladung, capacità, portata, क्षमता, ধারণক্ষমতা, ক্ষমতা",
    ),
    Column(
        "depot",
        tables=("fleet",),
        cells=Cells.TEXT,
        help="the id or name of each vehicle's home depot",
        label="home depot",
        headers="depot, home depot, home, base, warehouse, depósito, almacén, bodega, armazém, "
        "entrepôt, depo, gudang, المستودع, مستودع, 拠点, 倉庫, デポ",
        newer_headers="仓库, 所属仓库, 所屬倉庫, 창고, 차고지, 거점, склад, база, депо, lager, "
        "heimatdepot, magazzino, गोदाम, डिपो, গুদাম, ডিপো",
    ),
    Column(
        "available",
        tables=("fleet",),
        cells=Cells.EARLIEST_TIME,
        help="times from which each vehicle is free",
        label="time from which it is free",
        default=0,
        headers="available, available from, available at, available after, available in, "
        "availability, free from, free at, ready, ready at, start, start time, from, disponible, "
        "disponible desde, disponível, disponível a partir de, disponible à partir de, müsait, "
        "başlangıç, tersedia, tersedia mulai, متاح من, متاح, 開始時刻, 出発可能時刻",
        newer_headers="可用时间, 出发时间, 可用時間, 出發時間, 출발가능시간, 가용시간, "
        "доступний з, доступно з, доступен с, доступно с, verfügbar, verfügbar ab, disponibile, "
        "disponibile dalle, उपलब्ध, उपलब्ध समय, উপলব্ধ, উপলব্ধ সময়",
    ),
    Column(
        "weight_t",
        tables=("fleet",),
        cells=Cells.WEIGHT,
        help="what each vehicle weighs when it is loaded",
        label="loaded weight",
        tolerant=True,
        risk=_MAY_NOT_FIT,
        check=_WEIGHT,
        headers="weight t, gross weight, gross vehicle weight, gross vehicle weight rating, "
        "gross mass, gross vehicle mass, laden weight, loaded weight, max gross weight, gvw, gvwr, "
        "gvm, mam, peso bruto, peso bruto vehicular, peso bruto total, pbv, mma, pbt, pbtc, ptac, "
        "ptc, poids total en charge, poids en charge, poids total autorisé en charge, "
        "azami yüklü ağırlık, yüklü ağırlık, brüt ağırlık, berat kotor, jbb, jbi, الوزن الإجمالي, "
        "الوزن القائم, 車両総重量, 総重量, 总质量, 总重, 总重量, 總重, 總重量, 총중량, 차량총중량, "
        "повна маса, полная масса, разрешенная максимальная масса, zgg, zgm, gesamtgewicht, "
        "zulässiges gesamtgewicht, zul gesamtgewicht, gesamtmasse, zulässige gesamtmasse, "
        "massa complessiva, peso complessivo, peso lordo, massa a pieno carico, ptt, सकल वजन, "
        "सकल भार, सकल वाहन भार, মোট ওজন, বোঝাই ওজন",
        # Each of these may be the payload, or the weight of the empty vehicle.
        vague_headers="weight, vehicle weight, total weight, max weight, mass, tonnage, peso, "
        "peso total, tonelaje, poids, poids total, ağırlık, tonaj, berat, الوزن, وزن, 重量, 吨位, "
        "중량, 무게, вага, маса, вес, масса, gewicht, masse, massa, वजन, भार, ওজন",
    ),
    Column(
        "height_m",
        tables=("fleet",),
        cells=Cells.LENGTH,
        help="how high each vehicle is",
        label="height",
        tolerant=True,
        risk=_MAY_NOT_FIT,
        check=_LENGTH,
        headers="height, vehicle height, overall height, total height, max height, altura, alto, "
        "altura total, hauteur, hauteur totale, yükseklik, tinggi, الارتفاع, ارتفاع, 高さ, 全高, "
        "車高, 高度, 车高, 高, 높이, 전고, висота, высота, höhe, hoehe, fahrzeughöhe, gesamthöhe, "
        "altezza, ऊंचाई, ऊँचाई, উচ্চতা",
    ),
    Column(
        "width_m",
        tables=("fleet",),
        cells=Cells.LENGTH,
        help="how wide each vehicle is",
        label="width",
        tolerant=True,
        risk=_MAY_NOT_FIT,
        check=_LENGTH,
        headers="width, vehicle width, overall width, total width, max width, ancho, anchura, "
        "largura, largeur, genişlik, lebar, العرض, عرض, 幅, 全幅, 車幅, 宽度, 车宽, 宽, 寬度, "
        "車寬, 寬, 너비, 폭, 전폭, ширина, breite, fahrzeugbreite, gesamtbreite, larghezza, चौड़ाई, "
        "প্রস্থ",
    ),
    Column(
        "four_wheel_drive",
        tables=("fleet",),
        cells=Cells.YES_NO,
        help="whether each vehicle has four-wheel drive",
        label="four-wheel drive",
        tolerant=True,
        risk=_MAY_NOT_FIT,
        check=NumberCheck(
            lambda _: True, advice=Message("write_yes_or_no", "Write yes, no, 4x4 or 4x2.")
        ),
        headers="four wheel drive, 4 wheel drive, all wheel drive, 4wd, awd, 4x4, 4×4, 4х4, "
        "is 4wd, is 4x4, doble tracción, tracción 4x4, tração 4x4, quatre roues motrices, "
        "dört çeker, penggerak empat roda, دفع رباعي, الدفع الرباعي, 四輪駆動, 四駆, 四驱, "
        "四轮驱动, 四驅, 四輪驅動, 사륜구동, 4륜구동, повний привід, полный привод, allrad, "
        "allradantrieb, trazione integrale, फोर व्हील ड्राइव, ফোর হুইল ড্রাইভ",
        vague_headers="drive, drivetrain, drive type, traction, tracción, tração, çekiş, "
        "penggerak, الدفع, 駆動方式, 驱动方式, 驅動方式, 구동방식, привід, привод, antrieb, "
        "trazione",
    ),
)
