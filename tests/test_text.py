import pytest

from htgs.text import amount, hour_ranges, kind_label, money, number


@pytest.mark.parametrize(
    ("value", "currency", "options", "text"),
    [
        (139_652_161, "NT$", {}, "NT$139.7M"),
        (7_162_944, "NT$", {}, "NT$7.16M"),
        (9300, "$", {}, "$9,300"),
        (12.5, "$", {}, "$12.50"),
        (1_565_559_850, "NT$", {}, "NT$1.566B"),
        (2.5e9, "EUR", {}, "EUR 2.50B"),
        (1500, None, {"signed": True}, "+1,500"),
        (-2e6, "$", {"signed": True}, "−$2.00M"),
        (-0.001, "$", {"signed": True}, "$0"),
        (143_617_638.2, "NT$", {"exact": True}, "NT$143,617,638"),
    ],
)
def test_money(value, currency, options, text):
    assert money(value, currency, **options) == text


def test_a_number_that_rounds_to_zero_has_no_sign():
    assert [number(-0.04, 1), number(0.04, 1, signed=True), amount(-1e-9)] == ["0.0", "0.0", "0"]


def test_an_amount_keeps_only_the_decimals_that_its_size_needs():
    assert [amount(value) for value in (1234.56, 100, 10, 12.54, -0.04)] == ["1,235", "100", "10", "12.5", "−0.04"]


def test_hours_are_joined_into_ranges():
    assert hour_ranges([18]) == "hour 18"
    assert hour_ranges([16, 3, 14, 15, 15]) == "hours 3, 14–16"


def test_kinds_read_as_headings_and_keep_their_capitals():
    assert [kind_label(kind) for kind in ("gas_turbine", "run_of_river", "LNG")] == [
        "Gas turbine",
        "Run-of-river",
        "LNG",
    ]
