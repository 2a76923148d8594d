"""Scenario JSON as editors and Windows save it, and as people mistype it."""

import json

import pytest

from htgs.errors import InputError
from htgs.files.decoding import decode_text
from htgs.files.scenarios import read_scenario_upload
from tests.files.workbooks import DAY


def refusal(content, file_name="day.json"):
    with pytest.raises(InputError) as raised:
        read_scenario_upload(content, file_name)
    return str(raised.value)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "utf-32-le"])
def test_every_form_of_unicode(encoding):
    text = json.dumps(DAY.to_dict(), ensure_ascii=False, indent=1).replace("\n", "\r\n")
    got = read_scenario_upload(text.encode(encoding), "day.JSON")
    assert (got.scenario, got.notices) == (DAY, ())


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        ("台中電廠一號機", "cp950"),
        ("東京の電力需要", "cp932"),
        ("三峡水电站机组", "gb18030"),
        ("서울 발전소", "cp949"),
        ("Kraftwerk Süd, 5 €", "cp1252"),
        ("Саяно-Шушенская электростанция", "cp1251"),
    ],
)
def test_a_code_page_is_recognised_and_named(name, encoding):
    got = read_scenario_upload(f'{{"name": "{name}", "load_mw": [1]}}'.encode(encoding), "day.json")
    assert got.scenario.name == name
    assert f"was read as {encoding}" in got.notices[0]


def test_one_stray_byte_does_not_garble_the_other_names():
    content = '{"name": "Lésü",\n"notes": "No'.encode() + b"\xeb" + b'l", "load_mw": [1]}'
    assert refusal(content).startswith("line 2: holds a character that is not UTF-8")


def test_the_end_mark_of_old_windows_programs_is_dropped():
    assert decode_text(b"1,2\r\n\x1a") == "1,2\r\n"


def test_a_scenario_with_no_name_takes_the_file_s():
    assert read_scenario_upload(b'{"load_mw": [1]}', "C:\\plans\\Monday.json").scenario.name == "Monday"


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b" \n", "The file is empty."),
        (b'{"load_mw": [1,\n 2,]}', "line 2, column 4: not valid JSON: there is a comma too many"),
        (b'{"load_mw": [1] "name": "x"}', "line 1, column 17: not valid JSON: a comma or a closing bracket"),
        (b"{'load_mw': [1]}", "a key in double quotes"),
        (b'// mine\n{"load_mw": [1]}', "comments are not allowed"),
        (b'```json\n{"load_mw": [1]}\n```', "backticks"),
        (b'{"load_mw": [1, 2', "was it cut short?"),
        (b'{"load_mw": [1],\n"load_mw": [2]}', "line 2, column 1, load_mw: is given twice"),
        (b'{"load_mw": [NaN]}', "load_mw (value 1): must be a finite number"),
        (b'{"load_mw": [' + b"9" * 5000 + b"]}", "load_mw (value 1): must be a finite number"),
        (b'{"name": "\\ud800", "load_mw": [1]}', "name: holds a character that is not valid text"),
        (b"[1, 2]", "A scenario is a set of keys and values"),
        (b'{"status": "feasible", "total_cost": 5}', "This file is a result, not a scenario."),
        (b"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR\x00\x01", "neither text nor an Excel workbook"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", "an old .xls workbook, or one with a password"),
        (b"PK\x03\x04 and no more", "damaged, or is not an Excel workbook"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_fault_is_put_in_words(content, message):
    assert message in refusal(content)


def test_a_load_profile_given_as_a_scenario_is_sent_to_the_right_place():
    assert "--load" in refusal(b"hour,mw\n1,100\n", "load.csv")
