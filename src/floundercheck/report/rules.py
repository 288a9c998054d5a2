"""The pages of the lint rules, in Markdown."""

from floundercheck.lint.findings import Rule
from floundercheck.lint.rules.registry import RULES
from floundercheck.report.terminal import Line


def rule_page(rule: Rule) -> str:
    parts = [f"## {rule.name}", f"{rule.summary} Severity: {rule.severity}.", rule.explanation]
    for name, text in rule.other_files:
        parts += [
            f"Given `{name}`:",
            _code(text, {"pl": "prolog", "toml": "toml"}.get(name.split(".")[-1], "")),
        ]
    parts += ["Reported:", _code(rule.fires), "Not reported:", _code(rule.silent), f"Remedy: {rule.remedy}"]
    return "\n\n".join(parts)


def rule_list() -> list[Line]:
    width = max(map(len, RULES))
    return [[(r.name.ljust(width), "bold"), f"  {r.severity:7}  {r.summary}"] for r in RULES.values()]


def manual() -> str:
    rows = [f"| [`{r.name}`](#{r.name}) | {r.severity} | {r.summary} |" for r in RULES.values()]
    opening = "`floundercheck explain RULE` prints one section of this page, and `explain --all` the whole."
    table = "\n".join(["| Rule | Severity | When |", "|---|---|---|", *rows])
    return "\n\n".join(["# Lint rules", opening, table, *map(rule_page, RULES.values())])


def _code(text: str, language: str = "prolog") -> str:
    return f"```{language}\n{text}\n```"
