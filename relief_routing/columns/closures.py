"""The columns of the closures. They also have the sites' columns for a position, an id and a name.

These headers are compared without their spaces, and also as a shapefile cuts them to ten letters.
"""

from relief_routing.columns.column import Cells, Column
from relief_routing.messages import Message

YES_IS_OPEN = (
    "passable, is passable, road passable, passability, trafficable, drivable, driveable, "
    "accessible, open, is open, road open, reopened, transitable, transitabilidad, abierto, "
    "abierta, habilitada, transitável, trafegável, aberto, aberta, liberada, praticable, "
    "praticabilité, ouvert, ouverte, açık, açık mı, geçilebilir, dapat dilalui, bisa dilalui, "
    "سالك, مفتوح, 通行可, 通行可能, 通行可否, 可通行, 是否可通行, 能否通行, 통행 가능, "
    "통행 가능 여부, проїзна, відкрито, проезжая, открыто, befahrbar, passierbar, transitabile, "
    "percorribile, aperta, खुला, খোলা"
)
"""Headers of a status under which ``yes`` means that the road is open."""
YES_IS_CLOSED = (
    "closed, is closed, road closed, full closure, blocked, is blocked, road blocked, impassable, "
    "cerrado, cerrada, bloqueado, bloqueada, intransitable, fechado, fechada, interditado, "
    "interditada, intransitável, fermé, fermée, barrée, impraticable, kapalı, kapalı mı, ditutup, "
    "مغلق, 通行止め, 通行止, 封闭, 是否封闭, 통제 여부, перекрито, закрито, перекрыто, закрыто, "
    "gesperrt, chiuso, chiusa, बंद, বন্ধ"
)
YES_IS_DAMAGED = (
    "damage, damaged, damage grade, damage grading, damage level, damage status, grading, daño, "
    "daños, nivel de daño, dano, danos, dégâts, dommages, hasar, hasar durumu, kerusakan, "
    "tingkat kerusakan, الضرر, 被害, 被害状況, 损毁程度, 피해, пошкодження, повреждения, schaden, "
    "danni, क्षति, ক্ষতি"
)
YES_IS_IN_FORCE = "active, is active, activo, vigente, ativo, actif, aktif, aktiv, attivo"
RESTRICTIONS = (
    "limit, limits, restriction, restrictions, límite, restricción, restrição, kısıtlama, batas, "
    "القيود, 制限, 規制内容, 限制, 제한, обмеження, ограничение, beschränkung, limitazione, सीमा, "
    "সীমা"
)
"""Headers over words that can add to a status, such as ``10 t``, but that open no road."""

CLOSURE_COLUMNS = (
    Column(
        "status",
        tables=("closures",),
        cells=Cells.TEXT,
        help="words that say whether each closure's road is open, closed or restricted",
        without_it=Message("ignore_statuses", "ignore every status"),
        tolerant=True,
        headers="status, road status, current status, closure status, bridge status, "
        "access status, traffic status, status text, road state, road condition, "
        "physical access, practicability, vehicle impact, estado, estatus, estado de la vía, "
        "estado vía, estado actual, situación, situação, situação da via, situação atual, "
        "status da via, condição da via, statut, état, état de la route, durum, durumu, "
        "yol durumu, status jalan, kondisi, kondisi jalan, الحالة, حالة, حالة الطريق, الوضع, "
        "状態, 状況, 通行状況, 規制状況, ステータス, 状态, 狀態, 通行状态, 道路状态, 路况, 상태, "
        "도로 상태, 통행 상태, статус, стан, стан дороги, состояние, состояние дороги, zustand, "
        "straßenzustand, stato, stato strada, स्थिति, सड़क की स्थिति, অবস্থা, রাস্তার অবস্থা, "
        f"{YES_IS_OPEN}, {YES_IS_CLOSED}, {YES_IS_DAMAGED}, {YES_IS_IN_FORCE}",
        vague_headers="state, condition, situation, access, accessibility, closure, closure type, "
        "impact, condición, acceso, condição, acesso, accès",
        hashtag=r"#(status|access)\b",
    ),
    Column(
        "speed_factor",
        tables=("closures",),
        cells=Cells.AMOUNT,
        help="the share of its usual speed at which each closure's road can be driven",
        label="speed factor",
        tolerant=True,
        headers="speed factor, speed multiplier, speed ratio, speed coefficient, spd factor, "
        "factor de velocidad, factor velocidad, fator de velocidade, fator velocidade, "
        "facteur de vitesse, facteur vitesse, coefficient de vitesse, hız faktörü, hız çarpanı, "
        "hız katsayısı, faktor kecepatan, معامل السرعة, 速度係数, 速度系数, 속도 계수, "
        "коефіцієнт швидкості, коэффициент скорости, geschwindigkeitsfaktor, "
        "fattore di velocità, fattore velocità, गति गुणक, গতি গুণক",
    ),
    Column(
        "max_weight",
        tables=("closures",),
        cells=Cells.AMOUNT,
        help="the heaviest vehicle that each closure lets through, in tonnes or with a unit",
        label="weight limit",
        tolerant=True,
        headers="max_weight_t, max weight, max wt, maximum weight, weight limit, "
        "weight restriction, load limit, max load, gross weight limit, max tonnage, "
        "peso máximo, peso max, límite de peso, limite de peso, carga máxima, poids max, "
        "poids maximum, poids maximal, limite de poids, limite de tonnage, "
        "azami ağırlık, ağırlık sınırı, tonaj sınırı, "
        "berat maksimum, berat maksimal, batas berat, الوزن الأقصى, الحمولة القصوى, 重量制限, "
        "制限重量, 限重, 중량 제한, максимальна вага, обмеження ваги, максимальный вес, "
        "ограничение массы, ограничение веса, höchstgewicht, max gewicht, gewichtsbeschränkung, "
        "peso massimo, limite di peso, अधिकतम वजन, वजन सीमा, সর্বোচ্চ ওজন, ওজন সীমা",
    ),
    Column(
        "max_height",
        tables=("closures",),
        cells=Cells.AMOUNT,
        help="the tallest vehicle that each closure lets through, in metres or with a unit",
        label="height limit",
        tolerant=True,
        headers="max_height_m, max height, maximum height, height limit, height restriction, "
        "clearance, vertical clearance, altura máxima, altura max, límite de altura, "
        "limite de altura, gálibo, hauteur max, hauteur maximum, hauteur maximale, "
        "limite de hauteur, azami yükseklik, yükseklik sınırı, tinggi maksimum, tinggi maksimal, "
        "batas tinggi, الارتفاع الأقصى, 高さ制限, 制限高, 限高, 높이 제한, максимальна висота, "
        "обмеження висоти, максимальная высота, ограничение высоты, durchfahrtshöhe, max höhe, "
        "höhenbeschränkung, altezza massima, limite di altezza, अधिकतम ऊंचाई, ऊंचाई सीमा, "
        "সর্বোচ্চ উচ্চতা, উচ্চতা সীমা",
    ),
)
