import pytest

from htgs.errors import InputError
from htgs.files.tabular import find_table, read_grids


def table_of(text):
    (grid,) = read_grids(text.encode())
    return find_table(grid)


def units_of(table):
    name, size, cost = table.columns[:3]
    return [
        (table.text(row, name), table.number(row, size, "MW"), table.number(row, cost, "money/MWh"))
        for row in table.data_rows()
    ]


@pytest.mark.parametrize(
    "text",
    [
        "Plant,Size,Cost\nCoal A,1200,20.5\nOil,300,50",
        "Our fleet\nYear,2026\n\nPlant,Size,Cost\n\nCoal A,1200,20.5\nPlant,Size,Cost\nOil,300,50\n,,",
        "Plant;Size;Cost\nCoal A;1.200;20,5\nOil;300;50",
        "Plant\tSize (GW)\tCost ($/kWh)\nCoal A\t1.2\t0.0205\nOil\t0.3\t0.05",
        "Plant,Size,Cost\n-,[kW],€/MWh\nCoal A,1200000,20.5\nOil,300000,50",
        'Plant,"Size\n(kW)",Cost\nCoal A,1200000,20.5\nOil,300000,50',
        'Plant,Size,Cost\n Coal A ,"1,200 MW",$20.50\nOil,300 MW,$50',
        "Plant,Size,Cost\nCoal A,1200,20.5\nOil,300,50\nTotal fleet,1500,35\nSource: our own",
        "Plant,Size,Cost\nCoal A,1200,20.5\nOil,300,50\n,1500,",
        "Coal A,1200,20.5\nOil,300,50",
        "Peak,1751,MW\nPlant,Size (GW),Cost\nThermal plants\nCoal A,1.2,20.5\nOil,0.3,50",
        "Our fleet,as of,today\nPlant,MW,Cost\nCoal A,1200,20.5\nOil,300,50\nSumme,1500,",
        "Plant,Size,Cost,Owners\nCoal A,1200,20.5,us;them\nOil,300,50,us;others",
        "Plant,Size,Cost (per MWh)\n,MW,$\nCoal A,1200,20.5\nOil,300,50",
        "Plant,Size,Cost ($/MWh)\n,MW,$\nCoal A,1200,20.5\nOil,300,50",
        "Capacities in GW. Costs in $/kWh\n\nPlant,Size,Cost\nCoal A,1.2,0.0205\nOil,0.3,0.05",
        "A fleet of 1.5 GW in 2026 (draft)\nPlant,Size,Cost\nCoal A,1200,20.5\nOil,300,50",
        ",kW,ct/kWh\nPlant,Size,Cost\nCoal A,1200000,2.05\nOil,300000,5",
        ",Capacity (GW),\nPlant,Net,Cost\nCoal A,1.2,20.5\nOil,0.3,50",
    ],
)
def test_one_table_written_in_many_ways(text):
    assert units_of(table_of(text)) == [("Coal A", 1200, 20.5), ("Oil", 300, 50)]


def test_a_wider_heading_tells_columns_of_one_name_apart():
    table = table_of(",Ramp (MW/min),,Minimum time (days),\nPlant,Up,Down,Up,Down\nCoal,2,3,1,0.5")
    values = {
        each.label: table.number(table.rows[0], each, unit)
        for each, unit in zip(table.columns[1:], ["MW/h", "MW/h", "h", "h"], strict=True)
    }
    assert values == {"Ramp Up": 120, "Ramp Down": 180, "Minimum time Up": 24, "Minimum time Down": 12}


def test_a_plant_may_be_called_total_something():
    table = table_of("Plant,Size,Cost\nA,100,20\nB,200,NA\nTotal Energies 1,400,30")
    assert units_of(table) == [("A", 100, 20), ("B", 200, None), ("Total Energies 1", 400, 30)]


@pytest.mark.parametrize("header", ["name,1,2,3", ",1,4,9", "Unit,00:00,01:00,02:00"])
def test_a_header_of_hours_or_buses(header):
    table = table_of(f"Recorded output\n{header}\nCoal,5,6,7\nOil,0,1,2")
    assert [column.title for column in table.columns] == header.split(",")
    assert len(table.rows) == 2


@pytest.mark.parametrize(
    ("text", "says"),
    [
        ("Plant,Size (MWh),Cost\nA,100,20", 'line 1, column 2: "Size \\(MWh\\)" is in MWh, which cannot be read as MW'),
        ("Plant,Size (MW),Cost\n,GW,\nA,100,20", "line 2, column 2: is 'GW', but the heading"),
        ("Plant,Size,Cost\nA,1,200,20\nB,5,5", "line 2: has more cells than the header"),
        ("Plant;Size;Cost\nA;1.200;20", "could be 1.2 or 1200"),
        ("Coal A 200 20\nOil 300 50", "line 1: has more words"),
        ("Plant,Size,Cost\nCCG,TBD,TBD\nA,80,20", "must be a number, not 'TBD'"),
        ("Plant,Size,Cost\nA,80%,20", "is a percentage"),
        ("Plant,Size,Cost\nA,80 kW,20", "must be a number, not '80 kW'"),
        ("Plant,Size,Cost\nA,80,#REF!", "must be a number"),
    ],
)
def test_a_doubt_is_named_with_its_place(text, says):
    with pytest.raises(InputError, match=says):
        units_of(table_of(text))
