"""Which columns are taken as the id, the name and the address."""

import pytest

from relief_routing.ingest.inputs.places import inspect_places
from relief_routing.options.declared import PlaceOptions
from tests.ingest.samples import column, depots, sites, text_file

CELLS = {
    "id": ["A17", "B4", "C90"],
    "name": ["Alder hall", "Birch school", "Cedar gym"],
    "address": ["First Street", "Second Street", "Third Street"],
    "house": ["12", "340", "7b"],
    "category": ["GENERAL", "GENERAL", "MEDICAL"],
    "district": ["Camden"] * 3,
    "other": ["North side", "South side", "By the river"],
    "serial": ["1", "2", "3"],
    "zip": ["69115", "69117", "69120"],
    "email": ["a@example.org", "b@example.org", "c@example.org"],
}


def table(columns):
    rows = zip(*(CELLS[held] for held in columns.values()), strict=True)
    lines = [",".join([*cells, "1.5", f"2.{n}5"]) for n, cells in enumerate(rows)]
    return text_file("\n".join([",".join([*columns, "lat", "lon"]), *lines]))


@pytest.mark.parametrize(
    "columns",
    [
        {"SHELTER_CODE": "category", "SHELTER_ID": "id", "SHELTER_NAME": "name"},
        {"code": "category", "FacilityName": "name"},
        {"AgencyRef": "id", "AgencyName": "name", "Addr1": "address"},
        {"nm_municipio": "other", "cd_cnes": "id", "nm_estabelecimento": "name"},
        {
            "CO_CEP": "zip",
            "NO_FANTASIA": "name",
            "NO_LOGRADOURO": "address",
            "NU_ENDERECO": "house",
        },
        {"NOMEBAIRRO": "other", "NOMEABRIGO": "name", "CODABRIGO": "id"},
        {"CONTACTNAME": "other", "SHELTERNAME": "name", "ZIPCODE": "zip", "SHELTERID": "id"},
        {"Nombre del centro de acopio": "name", "Dirección completa del centro": "address"},
        {"Facility": "category", "Name of the building": "name", "Email address": "email"},
        {"Name": "name", "Street #": "house", "Street": "address"},
        {"Nome": "name", "Rua": "address", "Nº": "house"},
        {"Name": "name", "Straße": "address", "Nr.": "house"},
        {"Name": "name", "Address": "zip"},
        {"LA (name)": "district", "EstablishmentName": "name"},
        {"Facility_t": "district", "Facility_n": "name"},
        {"remarks": "other", "Gebäude": "name"},
        {"管理人姓名": "other", "避難收容處所地址": "address", "避難收容處所名稱": "name"},
        {"관리기관명": "other", "옥외대피장소명": "name", "소재지지번주소": "address"},
        {"Назва району": "category", "Повна назва закладу освіти": "name", "Код ЄДРПОУ": "id"},
        {"name": "name", "id": "id", "AgencyName": "other", "Назва": "other", "uid": "zip"},
    ],
    ids=lambda columns: " ".join(columns),
)
def test_each_label_gets_the_column_that_holds_it(columns):
    roles = inspect_places(table(columns), "sites", PlaceOptions(), extract=None).roles
    labels = ("id", "name", "address", "house")
    expected = {held: header for header, held in columns.items() if held in labels}
    assert {role: roles[role] for role in labels if role in roles} == expected


def test_a_row_count_beside_the_street_is_no_house_number():
    path = table({"No": "serial", "Street": "address"})
    roles = inspect_places(path, "sites", PlaceOptions(), extract=None).roles
    assert (roles["id"], roles.get("house")) == ("No", None)


def test_a_column_that_used_to_come_through_still_does():
    assert list(sites(table({"AgencyRef": "id", "AgencyName": "name"})).extra) == [
        "AgencyRef",
        "AgencyName",
    ]


def test_a_depot_keeps_the_name_that_a_fleet_may_call_it_by():
    path = table({"Bezeichnung": "name", "Depot": "id"})
    assert column(depots(path), "name") == CELLS["id"]
