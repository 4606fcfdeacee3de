"""The paper's definitions by brute force, on JSON dictionaries. It imports nothing of ours."""

import itertools
import math
from collections import Counter


class Oracle:
    def __init__(self, document):
        self.lists, self.schools = document["students"], document["schools"]

    def capacity(self, s):
        return self.schools[s].get("capacity", 1)

    def level(self, s, i):
        """Infinite if she is ineligible."""
        tiers = self.schools[s].get("priorities", [])
        for k, tier in enumerate(tiers, 1):
            if i in (tier if isinstance(tier, list) else [tier]):
                return k
        return len(tiers) + 1 if self.schools[s].get("unlisted", "last") == "last" else math.inf

    def constrained(self, s, level):
        status = self.schools[s].get("constrained", True)
        return status if isinstance(status, bool) else level in status

    def acceptable(self, i):
        return [s for s in self.lists[i] if self.level(s, i) < math.inf]

    def place(self, i, s):
        """Lower is better. An unacceptable school is worse than none."""
        options = [*self.acceptable(i), None]
        return options.index(s) if s in options else math.inf

    def wants(self, mu, i):
        """Her own list says what she prefers, even to a seat for which she is ineligible."""
        ranked = self.lists[i]
        better = ranked[: ranked.index(mu[i])] if mu[i] in ranked else ranked
        return [s for s in better if self.level(s, i) < math.inf]

    def matchings(self, *, rational=True):
        options = [[*(self.acceptable(i) if rational else self.schools), None] for i in self.lists]
        for places in itertools.product(*options):
            if all(s is None or n <= self.capacity(s) for s, n in Counter(places).items()):
                yield dict(zip(self.lists, places, strict=True))

    def violated(self, mu, *, constrained):
        return {
            (i, s)
            for i in mu
            for s in self.wants(mu, i)
            if self.constrained(s, self.level(s, i)) == constrained
            and any(mu[j] == s and self.level(s, i) < self.level(s, j) for j in mu)
        }

    def pseudo_stable(self, mu):
        rational = all(self.place(i, s) < math.inf for i, s in mu.items())
        return rational and not self.violated(mu, constrained=True)

    def wasted(self, mu):
        filled = Counter(mu.values())
        return {(i, s) for i in mu for s in self.wants(mu, i) if filled[s] < self.capacity(s)}

    def blocking(self, mu):
        envy = self.violated(mu, constrained=True) | self.violated(mu, constrained=False)
        return envy | self.wasted(mu)

    def stable(self, mu):
        return self.pseudo_stable(mu) and not self.wasted(mu)

    def dominates(self, nu, mu):
        gains = [self.place(i, mu[i]) - self.place(i, nu[i]) for i in mu if nu[i] != mu[i]]
        return bool(gains) and all(gain > 0 for gain in gains)

    def student_optimal(self, mu):
        return self.pseudo_stable(mu) and not any(
            self.dominates(nu, mu) and self.pseudo_stable(nu) for nu in self.matchings()
        )

    def pareto_efficient(self, mu):
        return not any(self.dominates(nu, mu) for nu in self.matchings())
