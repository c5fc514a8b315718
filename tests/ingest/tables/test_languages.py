"""Headers, words, digits and code pages in Chinese, Korean, Cyrillic, German, Italian and Indic."""

import pytest

from relief_routing.columns import COLUMNS
from relief_routing.ingest.tables.headers import Fit, header_fits
from relief_routing.support.text import fold
from tests.ingest.inputs.test_fleet import described, fleet
from tests.ingest.samples import assert_at, column, depots, refusal, sites, text_file, workbook
from tests.wording import all_said, said

ONE = [(121.5, 25.25)]


@pytest.mark.parametrize(
    ("header", "total"),
    [
        ("编号;名称;纬度;经度;需求量(公斤);卸货时间(分钟);截止时间;人数", "合计"),
        ("編號;名稱;緯度;經度;需求;卸貨時間（分鐘）;截止時間;人數", "總計"),
        ("관리번호;시설 명;위도(WGS84);경도(WGS84);수요량;하역 시간(분);마감 시간;인원", "합계"),
        ("Код;Назва;Широта;Довгота;Потреба, кг;Час розвантаження, хв;Дедлайн;Населення", "Разом"),
        ("Код;Название;Широта;Долгота;Спрос;Время разгрузки (мин);Крайний срок;Население", "Итого"),
        ("Kennung;Name;Breitengrad;Längengrad;Bedarf;Entladezeit Minuten;Frist;Personen", "Summe"),
        (
            "Codice;Nome;Latitudine;Longitudine;Domanda;Tempo di scarico min;Scadenza;Persone",
            "Totale",
        ),
        ("कोड;नाम;अक्षांश;देशांतर;मांग;सेवा समय (मिनट);समय सीमा;जनसंख्या", "कुल"),
        ("কোড;নাম;অক্ষাংশ;দ্রাঘিমাংশ;চাহিদা;সেবার সময় (মিনিট);সময়সীমা;জনসংখ্যা", "মোট"),
    ],
)
def test_sites(header, total):
    places = sites(f"{header}\nk1;A;25,25;121,5;7;10;2h;40\n;{total};;;7;;;40\n")
    assert_at(places, ONE)
    fields = ("id", "name", "demand", "service_s", "deadline_s", "people")
    assert [column(places, field) for field in fields] == [["k1"], ["A"], [7], [600], [7200], [40]]
    assert [warning.code for warning in places.warnings] == ["totals_left_out"]


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("车型;数量;载重(吨);仓库;可用时间", "不限;30分钟"),
        ("車型;車輛數;載重量;所屬倉庫;出發時間", "任意;0.5小時"),
        ("차종;대수;적재량;창고;출발 가능 시간", "무관;30분"),
        ("Автомобіль;Кількість;Вантажопідйомність;Склад;Доступний з", "будь-який;30 хв"),
        ("Машина;Кол-во;Грузоподъёмность, т;Склад;Доступен с", "любой;30 мин."),
        ("Fahrzeug;Anzahl;Nutzlast;Lager;Verfügbar ab", "beliebig;0,5 Std"),
        ("Veicolo;Quantità;Portata;Magazzino;Disponibile dalle", "qualsiasi;30 minuti"),
        ("वाहन;संख्या;क्षमता;गोदाम;उपलब्ध", "कोई भी;३० मिनट"),
        ("গাড়ি;সংখ্যা;ধারণক্ষমতা;গুদাম;উপলব্ধ", "যেকোনো;৩০ মিনিট"),
    ],
)
def test_a_fleet(header, cells):
    rows = fleet(f"{header}\nA;2;5;{cells}\n")
    assert described(rows) == [("fleet.csv row 2", "A", 2, 5, None, 1800)]


def test_every_newer_header_means_its_own_column():
    for role, declared in COLUMNS.items():
        for header in filter(None, declared.newer_headers.split(", ")):
            assert header_fits(header).get(role, 0) >= Fit.PART, header


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("अक्षांश;देशांतर", "२५.२५ उत्तर;१२१.५ पूर्व"),
        ("অক্ষাংশ;দ্রাঘিমা", "২৫.২৫;১২১.৫"),
        ("위도;경도", "북위 25도 15분;동경 121도 30분 0초"),
        ("WGS84緯度;WGS84經度", "北緯25度15分;東經121度30分"),
        ("широта;долгота", "25°15′ с. ш.;121°30′ в. д."),
        ("координати;x1", "25,25° пн.ш., 121,5° сх.д.;"),
        ("Breite;Länge", "25°15' N;121°30' O"),
        ("Koordinaten;x1", "N 25.25 O 121.5;"),
        ("经纬度;x1", "121.5,25.25;"),
    ],
)
def test_digits_and_compass_words(header, cells):
    assert_at(sites(f"{header}\n{cells}\n"), ONE)


def test_folding_keeps_syllables_and_vowel_signs_apart():
    words = ["위도", "의도", "윋오", "नाम", "नीम", "नम", "কুল", "কাল", "কল"]
    assert len(set(map(fold, words))) == len(words)
    assert not any(" " in fold(word) for word in words)


def test_sheets():
    header = ["назва", "широта", "довгота"]
    book = workbook(Склади=[header, ["A", 1, 2]], Укриття=[header, ["B", 25.25, 121.5]])
    assert_at(sites(book), ONE)
    assert_at(depots(book), [(2, 1)])


def test_a_newer_header_gives_way_to_an_established_one():
    places = sites(
        "name,Назва,lat,lon,Широта,Довгота,quantity,Bedarf\nA,B,25.25,121.5,25,121,3,9\n"
    )
    assert_at(places, ONE)
    assert (column(places, "name"), column(places, "demand")) == (["A"], [3])


@pytest.mark.parametrize(
    ("columns", "cells", "demand", "code"),
    [
        ("Bedarf", "9", 9, "column_guessed"),
        ("Bedarf", "Wasser", 1, "column_set_aside"),
        ("Bedarf,Потреба", "9,8", 1, "column_set_aside"),
        ("Scadenza", "domani", 1, "column_set_aside"),
        ("Frist", "09:00", 1, "column_set_aside"),
    ],
)
def test_a_newer_header_neither_stops_nor_silently_changes_a_table(columns, cells, demand, code):
    places = sites(f"lat,lon,{columns}\n25.25,121.5,{cells}\n")
    assert_at(places, ONE)
    assert (column(places, "demand"), list(places.extra)) == ([demand], columns.split(","))
    assert [warning.code for warning in places.warnings] == [code]


def test_a_table_with_only_newer_headers_is_checked_like_any_other():
    assert "holds no number" in refusal("широта,довгота,потреба\n25.25,121.5,вода\n")


def test_the_size_of_a_hall_is_no_position():
    assert "no latitude and longitude" in refusal("Name,Breite,Länge\nHalle,20,45\n")


@pytest.mark.parametrize(
    ("encoding", "header", "names"),
    [
        ("cp1251", "name", "Газель Зіл Нива"),
        ("cp1251", "name", "КАМАЗ Урал"),
        ("cp1251", "Назва", "ЗОШ1"),
        ("cp866", "name", "Газель Школа"),
        ("koi8-r", "name", "Газель Школа"),
        ("gbk", "name", "第一中学 人民医院"),
        ("gbk", "名称", "礼堂"),
        ("gbk", "name", "货车"),
        ("big5", "name", "乙國小 丙體育館"),
        ("big5", "名稱", "禮堂"),
        ("cp949", "name", "마을회관 체육관"),
        ("cp949", "이름", "강당"),
        ("euc-jp", "name", "ひがし小学校"),
        ("euc-jp", "施設名", "体育館"),
    ],
)
def test_short_files_in_a_code_page(encoding, header, names):
    rows = "".join(f"{name},1,{n + 2}\n" for n, name in enumerate(names.split()))
    places = sites(text_file(f"{header},lat,lon\n{rows}", encoding=encoding))
    assert column(places, "name") == names.split()
    assert "--encoding" in said(places.warnings[0])


def test_code_pages_that_fit_equally_are_all_shown():
    (warning,) = all_said(sites(text_file("name,lat,lon\n蚌埠,1,2\n", encoding="gbk")).warnings)
    assert "gb18030 gives '蚌埠'" in warning


def test_a_sheet_with_newer_headers_does_not_displace_the_one_that_was_read():
    old, new = [["lat", "lon"], [25.25, 121.5]], [["широта", "довгота"], [1, 2]]
    places = sites(workbook(Two=new, One=old))
    assert_at(places, ONE)
    assert "not from 'Two'" in said(places.warnings[0])
