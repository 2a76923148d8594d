import pytest

from htgs.files.load import read_load
from htgs.files.tabular.grid import tidy
from htgs.files.tabular.units import units_in

# A header, and the MW that 1 may stand for in a row of 15 minutes.
HEADERS = {
    "Load (MW)": [1],
    "Load (kVA)": [0.001],
    "Load (MWh)": [4],
    "Load (MWh/h)": [1],
    "Load (MWh per hour)": [1],
    "Energy met (MU)": [4000],
    "Load (10⁴ kW)": [10],
    "Load (×10³ kW)": [1],
    "Load (tens of MW)": [10],
    "Load (000 MW)": [1000],
    "Load kW ('000)": [1],
    "Load (kW, thousands)": [1],
    "Demanda (miles de kW)": [1],
    "Verbrauch in Mio. kWh": [4000],
    "Потребление, тыс. кВт·ч": [4],
    "用电量(亿千瓦时)": [400_000],
    "负荷(万千瓦)": [10],
    "負載(千瓩)": [1],
    "Load MW x 10": [10, 0.1],
    "Zone 10 MW": [1, 10],
    "Price (EUR/MWh)": [],
    "Q (MVAr)": [],
}


@pytest.mark.parametrize("header", HEADERS)
def test_a_header_s_unit(header):
    assert [unit.mw_per_unit(15) for unit in units_in(tidy(header))] == pytest.approx(HEADERS[header])


def test_a_running_total_is_pointed_out():
    meter = "\n".join(str(50_000 + 900 * hour) for hour in range(24))
    assert "as a running total does" in read_load(meter).notes[-1]
