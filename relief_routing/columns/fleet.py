"""The columns of the fleet."""

from relief_routing.columns.column import Cells, Column, NumberCheck
from relief_routing.messages import Message

MOST_VEHICLES_IN_A_ROW = 10_000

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
