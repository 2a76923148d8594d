"""One figure of a worked schedule, moved, for the audit and the referee to judge side by side."""

from hypothesis import strategies as st

from tests.support import referee_faults


@st.composite
def disturbances(draw, result, *, but):
    """A change to `result`, as its `schedule` takes it. `but` is a table or a row to leave alone."""
    tables = [table for key, table in result.items() if isinstance(table, dict) and key != but]
    series = [(name, *pair) for table in tables for name, row in table.items() if name != but for pair in row.items()]
    name, key, values = draw(st.sampled_from(series))
    values, hour = list(values), draw(st.integers(0, len(values) - 1))
    change = draw(st.sampled_from([-30, -1, -0.02, -0.0001, 0.0001, 0.02, 1, 30]))
    values[hour] = 1 - values[hour] if key == "on" else values[hour] + change
    return {name: {key: values}}


def referee_hours(day, result):
    """The hours that the referee faults, with None for a fault of the whole day."""
    return {int(fault.split(":")[0][5:]) if fault[:4] == "hour" else None for fault in referee_faults(day, result)}
