"""A chromosome is (row, hour): a row for each thermal unit, then one for each plant.

A gene is 1 for running or generating, 0 for off, and minus the number of pumps while a plant pumps.
"""

import numpy as np
from numpy.typing import NDArray

from htgs.solver.arrays import Bools, Ints
from htgs.solver.commitment import decode
from htgs.solver.problem import Commitment, Problem

Genes = NDArray[np.int8]


class Layout:
    def __init__(self, problem: Problem, can_generate: Bools) -> None:
        """`can_generate` is (plant, hour)."""
        self.units, plants = problem.units, problem.plants
        self.rows, self.hours = self.units.count + plants.count, problem.hours
        plant_lowest = np.where(plants.forced_on, 1, -plants.available_pumps)
        self.lowest = np.concatenate([self.units.forced_on, plant_lowest]).astype(np.int8)  # (row, hour)
        self.highest = np.concatenate([~self.units.forced_off, can_generate | plants.forced_on]).astype(np.int8)
        self.is_plant = np.arange(self.rows) >= self.units.count

    def decoded(self, raw: Genes, row: Ints) -> Genes:
        """`raw` is (any, hour), and `row` says whose each is."""
        genes = raw.clip(self.lowest[row], self.highest[row])
        thermal = ~self.is_plant[row]
        genes[thermal] = decode(self.units, genes[thermal] > 0, row[thermal])
        return genes

    def commitment(self, genes: Genes) -> Commitment:
        plants = genes[self.units.count :].astype(int)
        return Commitment(genes[: self.units.count] > 0, plants > 0, (-plants).clip(0))
