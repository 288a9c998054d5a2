"""The compiled rules of one set of mutually recursive relations, and their least solution."""

from collections import deque

from floundercheck.analysis.bdd.arrangement import Arrangement
from floundercheck.analysis.bdd.planner import plan_rule
from floundercheck.analysis.bdd.plans import Meter, Plan, Tables
from floundercheck.analysis.horn.formulas import Both, HornClause, Relation
from floundercheck.analysis.horn.relations import Horn, outline_of
from floundercheck.domain.space import Bdd
from floundercheck.domain.tuples import Signature, Tuples
from floundercheck.domain.types import functor_of, reachable
from floundercheck.syntax.terms import Struct, Term, Var, subterms

MANY_RULES = 16


class Equations:
    def __init__(self, horn: Horn, arrangement: Arrangement, component: list[Relation], meter: Meter) -> None:
        self.meter = meter
        self._space = arrangement.space
        self._rules: list[tuple[Relation, Plan, Bdd]] = []
        self._users: dict[Relation, list[int]] = {relation: [] for relation in component}
        recursive = len(component) > 1 or component[0] in horn.callees(component[0])
        for relation in component:
            signature = arrangement.signature(relation)
            valid = Tuples.all(self._space, signature).bdd
            for rule in _without_like_facts(relation.rules, signature):
                for callee in outline_of([rule]).callees if recursive else ():
                    if callee in self._users:
                        self._users[callee].append(len(self._rules))
                self._rules.append((relation, plan_rule(arrangement, rule, signature), valid))

    def saturate(
        self,
        models: Tables,
        answers: dict[Relation, Bdd],
        open_answers: set[Relation],
        floundering: dict[Relation, Bdd] | None = None,
        open_floundering: set[Relation] | None = None,
    ) -> None:
        """Grows the open entries of the tables that `models` reads, until no rule adds anything.

        It stops, since they only grow and there are finitely many tuples of states.
        """
        queue = deque(range(len(self._rules)))
        queued = set(queue)
        while queue:
            number = queue.popleft()
            queued.remove(number)
            relation, plan, valid = self._rules[number]
            new_answers, new_floundering = plan.run(models, floundering is not None)
            grew = relation in open_answers and self._grow(answers, relation, new_answers & valid)
            if (
                floundering
                and open_floundering
                and relation in open_floundering
                and new_floundering is not None
            ):
                grew |= self._grow(floundering, relation, new_floundering & valid)
            if grew:
                waking = [user for user in self._users[relation] if user not in queued]
                queue += waking
                queued.update(waking)
            # A small result can take many nodes to make.
            self.meter.spend(self._space.tidy())

    def _grow(self, table: dict[Relation, Bdd], relation: Relation, new: Bdd) -> bool:
        old = table[relation]
        table[relation] = self.meter.charge(old | new)
        return table[relation] != old


def _without_like_facts(rules: list[HornClause], signature: Signature) -> list[HornClause]:
    """Keeps one of the facts that differ only in names that no feature mentions, so tables are cheap."""
    if len(rules) < MANY_RULES:
        return rules
    named = {f for type_ in reachable(f for cell in signature for f in cell.features) for f in type_.cases}

    def outline(head: tuple[Term, ...]) -> tuple[object, ...]:
        numbers: dict[Var, int] = {}
        key: list[object] = []
        for term in subterms(*head):
            if isinstance(term, Var):
                key.append(numbers.setdefault(term, len(numbers)))
            else:
                key.append(
                    f
                    if (f := functor_of(term)) in named
                    else (type(term), type(term) is Struct and len(term.args))
                )
        return tuple(key)

    def is_fact(rule: HornClause) -> bool:
        return type(rule.body) is Both and not rule.body.parts

    return list({outline(rule.head) if is_fact(rule) else rule: rule for rule in rules}.values())
