"""The search."""

import numpy as np

from htgs.solver.clock import Clock
from htgs.solver.dispatch.quick import QuickDispatch
from htgs.solver.finalists import Finalists
from htgs.solver.ga.genes import Layout, genes_of
from htgs.solver.ga.hourly import HourlyCosts
from htgs.solver.ga.operators import Mutation, P, cross, merge
from htgs.solver.ga.population import Population
from htgs.solver.ga.seeds import rounded
from htgs.solver.ga.water import WaterTrials
from htgs.solver.problem import Plan
from htgs.solver.programs.relaxation import Relaxed
from htgs.solver.settings import Settings


def search(finalists: Finalists, x: Relaxed, settings: Settings, clock: Clock, starts: list[Plan]) -> None:
    p, rng = finalists.problem, np.random.default_rng(settings.seed)
    q = QuickDispatch(p, x.outputs)
    layout, margin = Layout(p, q.turbines.possible), np.zeros((2, p.hours))
    if not layout.rows:
        finalists.finish_plan(layout.plan(layout.lowest), x.outputs)
        return
    for round_ in range(6):
        genes = rounded(rng, x, 16)
        for index, plan in enumerate(starts):
            genes[index] = genes_of(plan)
        costs = HourlyCosts(p, q.turbines, x.prices, margin)
        pop = Population(
            layout, costs, WaterTrials(costs, x.prices, x.outputs.stored) if p.plants.count else None, genes
        )
        fr = np.concatenate([x.on, x.generating + x.pumps])
        mutate = Mutation(
            layout,
            costs.running_profit(x.prices),
            1e-9 + P["tau"] * p.units.max_mw.sum() / max(p.units.count, 1) * p.typical_price,
            abs(fr - fr.round()) > 1e-4,
        )
        merged, found = pop.genes.copy(), {}
        for g in range(24):
            par = np.repeat(np.arange(pop.size), 24)
            ch, crossed = pop.genes[par], rng.random(len(par)) < 0.2
            ch[crossed] = cross(
                rng, ch[crossed], pop.genes[rng.integers(pop.size, size=crossed.sum())], layout.is_plant
            )
            m = ch[~crossed]
            mutate(rng, m, par[~crossed], pop.genes, pop.lacking())
            ch[~crossed], ch[::24] = m, merged
            old, oc = pop.genes.copy(), pop.cost.copy()
            merged = merge(old, ch, par, oc[par] - pop.offer(ch, par, oc))
            clock.report("Searching", 0.2 + 0.8 * (round_ * 24 + g) / 60, finalists.best_cost)
            clock.record("Search", round_ * 24 + g, float(pop.cost.min()))
            if g % 6 == 5:
                for i in np.argsort(pop.cost)[:3]:
                    plan = layout.plan(pop.genes[i])
                    found[plan.key] = q(plan)
            if clock.is_up() and found:
                break
        final = finalists.finish(min((d for d in found.values() if d), key=lambda d: d.rank))
        if (finalists.best and round_) or clock.is_up():
            break
        if final and final.lacks.any:
            margin[1] += final.lacks.reserve_mw + final.lacks.supply_mw
