"""An evaluator of ASCII formulas that shares no code with the product."""

import re

_TEST = re.compile(r"([A-Z]\w*) in (\w+)")
_TOKEN = re.compile(r"[A-Z]\w* in \w+|<->|->|\w+|\S")


def count_tests(text):
    return len(re.findall("[∈∉]| in ", text))


def evaluator(text):
    """A function from {argument: the names of the types that it is in} to the formula's value."""
    body, _, rest = text.partition(" where ")
    definitions = dict(definition.split(" = ") for definition in rest.split(", ") if rest)
    trees = {name: _parse(formula) for name, formula in {**definitions, "": body}.items()}

    def evaluate(types):
        known = {"true": True, "false": False}

        def value(tree):
            match tree:
                case ("~", operand):
                    return not value(operand)
                case ("&", left, right):
                    return value(left) and value(right)
                case ("|", left, right):
                    return value(left) or value(right)
                case ("->", left, right):
                    return not value(left) or value(right)
                case ("<->", left, right):
                    return value(left) == value(right)
            if test := _TEST.fullmatch(tree):
                return test[2] in types[test[1]]
            if tree not in known:
                known[tree] = value(trees[tree])
            return known[tree]

        return value(trees[""])

    return evaluate


def _parse(text):
    tokens = _TOKEN.findall(text)[::-1]

    def formula(operators=("<->", "->", "|", "&")):
        if not operators:
            return primary()
        left = formula(operators[1:])
        if tokens and tokens[-1] == operators[0]:
            return (tokens.pop(), left, formula(operators))
        return left

    def primary():
        token = tokens.pop()
        if token == "~":
            return ("~", primary())
        if token != "(":
            return token
        inner = formula()
        assert tokens.pop() == ")"
        return inner

    tree = formula()
    assert not tokens, text
    return tree
