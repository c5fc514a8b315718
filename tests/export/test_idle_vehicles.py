import json
from dataclasses import replace

import openpyxl
import pandas as pd

import relief_routing as rr
from relief_routing.cli.summary import _vehicles
from tests.export.plans import small_plan


def test_idle_vehicles_make_one_line_and_do_not_swell_the_files(saved, tmp_path):
    plan = small_plan()
    idle = plan.vehicles.iloc[[2] * 5000].assign(vehicle=[f"Spare {n}" for n in range(5000)])
    plan = replace(plan, vehicles=pd.concat([idle, plan.vehicles.iloc[:2]], ignore_index=True))
    assert [line for line in _vehicles(plan) if "Spare" in line] == [
        "5000 vehicles idle: Spare 0, Spare 1, Spare 2, Spare 3, Spare 4 and 4995 more."
    ]
    plan.save(tmp_path, formats="map,sheets,xlsx")
    for name in ("map.html", "sheets.html"):
        assert (tmp_path / name).stat().st_size < (saved / name).stat().st_size + 100
    assert "5000 vehicles" in (tmp_path / "map.html").read_text("utf-8")
    summary = json.loads((tmp_path / "plan.json").read_bytes())
    assert (summary["vehicles_idle"], len(summary["vehicles"])) == (5000, 1002)
    names = [
        cell.value for cell in openpyxl.load_workbook(tmp_path / "manifest.xlsx")["Vehicles"]["A"]
    ]
    assert names[-3:] == ["Truck 1", "Truck 2", "and 4000 more, all idle"]
    assert len(rr.read_plan(tmp_path).vehicles) == 5002
