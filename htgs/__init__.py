"""Plan a power system's day: thermal units, rivers and pumped storage at least cost."""
