import numpy as np

from htgs.files.fleet import FleetFiles
from htgs.scenario import per_hour


def read(files, mapping=None, day=None):
    """`files` gives each one's text by its name."""
    content = [(name, text if isinstance(text, bytes) else text.encode()) for name, text in files.items()]
    return FleetFiles(content, list(mapping or ())).read(list((mapping or {}).items()), day)


def hourly_cost(day, unit, mw):
    """Of hour 1, with its fuel."""
    price = sum(per_hour(fuel.price, 1)[0] for fuel in day.fuels if fuel.name == unit.fuel)
    own = unit.cost_fixed + unit.cost_linear * mw + unit.cost_quadratic * mw**2
    if unit.cost_points:
        own = np.interp(mw, [point.mw for point in unit.cost_points], [point.cost for point in unit.cost_points])
    return own + price * (unit.no_load_fuel + unit.heat_rate * mw)
