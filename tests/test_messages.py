"""Messages are data, everywhere in the package, and each front end words them its own way."""

import ast
import json
import math
import pickle
import re
from collections import defaultdict
from pathlib import Path
from string import Formatter

import numpy as np
import pytest

import relief_routing as rr
from relief_routing import messages
from relief_routing.cli.flags import flag_wording
from relief_routing.messages import Message, OptionRef, python_wording, worded
from relief_routing.options.declared import OPTIONS
from relief_routing.qgis_plugin.dialog import dialog_wording
from relief_routing.study.wording import key_wording
from tools import catalogue

# These take their template from an argument.
WRITTEN = [each for each in catalogue.entries() if each.template or each.file != "messages.py"]
OF_ONE_COMMAND = {"out", "formats", "bounds", "copy_to", "finish_within", "scheduler", "depots"}
OF_PYTHON_ALONE = {"progress", "stop", "epsilon"}
ERRORS = ("InputError", "NoPlanFoundError", "ServiceError", "StoppedError", "EngineLostError")


def fields(template):
    return [(name, spec) for _, name, spec, _ in Formatter().parse(template) if name is not None]


def test_every_code_and_template_is_a_literal():
    assert len(WRITTEN) > 200
    wrong = [
        e for e in WRITTEN if not (e.template and re.fullmatch("[a-z][a-z0-9_]+", e.code or ""))
    ]
    assert wrong == []


def test_a_code_has_one_template():
    templates = defaultdict(set)
    for entry in WRITTEN:
        templates[entry.code].add(entry.template)
    assert {code: texts for code, texts in templates.items() if len(texts) > 1} == {}


def test_every_template_has_its_values_and_names_real_options_and_formats():
    for entry in WRITTEN:
        named = {name[1:] for name, _ in fields(entry.template) if name.startswith("@")}
        if isinstance(settled_by := entry.keywords.get("settled_by"), ast.Constant):
            named |= {settled_by.value} - {None}
        assert named <= {*OPTIONS, *OF_ONE_COMMAND, *OF_PYTHON_ALONE}, entry
        for name, spec in fields(entry.template):
            if not name.startswith("@"):
                assert name in entry.keywords or None in entry.keywords, entry
                if spec.partition(" ")[0] not in messages._FORMATS:
                    format(1, spec)


def test_no_error_is_raised_with_a_bare_text():
    bare = [
        (file, call.lineno)
        for file, call in catalogue.calls(*ERRORS)
        if not call.args or isinstance(call.args[0], ast.Constant | ast.JoinedStr | ast.BinOp)
    ]
    assert bare == []


def test_no_flag_is_spelt_outside_the_command_line():
    spelt = [
        (file, node.value)
        for file, node in catalogue.nodes()
        if isinstance(node, ast.Constant) and isinstance(node.value, str)
        if re.search(r"(?<![\w-])--[a-z]{2}", node.value) and not file.startswith("cli/")
    ]
    assert spelt == []


@pytest.mark.parametrize(
    ("wording", "text"),
    [
        (flag_wording, 'Give --start "2026-05-06 07:00", --single-trip or --speed-factor.'),
        (python_wording, 'Give `start="2026-05-06 07:00"`, `multi_trip=False` or `speed_factor`.'),
        (key_wording, 'Give `start = "2026-05-06 07:00"`, `multi_trip = false` or `speed_factor`.'),
        (
            dialog_wording(flag_wording),
            'Give "Start" = 2026-05-06 07:00, "One trip for each vehicle" or "Speed factor".',
        ),
    ],
)
def test_each_front_end_names_an_option_its_own_way(wording, text):
    inner = Message("inner", "{@multi_trip:false} or {other}", other=OptionRef("speed_factor"))
    message = Message("outer", "Give {@start:2026-05-06 07:00}, {inner}.", inner=inner)
    assert (worded(message, wording), message.option, inner.option) == (text, "start", "multi_trip")


def test_what_no_field_of_the_dialog_can_say_goes_under_the_further_options():
    assert dialog_wording(flag_wording)(OptionRef("demand_column", "none")) == (
        '--demand-column none (under "Further command-line options")'
    )


@pytest.mark.parametrize("name", ["{@seed}", "{x.__class__} {", "--seed 1", "%s %d"])
def test_a_users_text_stays_text(name):
    message = messages.located(
        Message("named", "{name} and {names:list}", name=name, names=[name]), name
    )
    assert worded(message, key_wording) == f"{name}: {name} and {name}"
    assert message.option is None


def test_a_message_survives_json_and_an_error_a_pickle():
    fault = Message(
        "far",
        "{file} is {metres:distance} off in {rows:rows}, or {most}. {advice}",
        file=Path("a.csv"),
        metres=np.float32(2500),
        rows=np.array([3, 4]),
        most=math.inf,
        advice=Message("advice", "Give {instead}.", instead=OptionRef("close_bridges", True)),
    )
    message = messages.lines([messages.located(fault, "b.csv", 7), fault])
    again = messages.from_json(json.loads(json.dumps(messages.to_json(message), allow_nan=False)))
    error = pickle.loads(pickle.dumps(rr.InputError(message)))
    assert again == error.message == message
    assert [(part.code, part.file, part.row) for part in again.parts] == [
        ("far", "b.csv", 7),
        ("far", None, None),
    ]
    text = "a.csv is 2.5 km off in rows 3 and 4, or inf. Give `close_bridges=True`."
    assert error.args == (f"b.csv row 7: {text}\n{text}",)


def test_a_program_can_still_raise_our_errors_with_its_own_text():
    error = rr.InputError("My {own} text")
    assert (str(error), str(error.message), error.message.code) == ("My {own} text",) * 2 + (
        "uncoded",
    )
