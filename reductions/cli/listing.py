"""`reductions list`."""

from reductions.families import FAMILIES
from reductions.registry import AS_PRINTED, REDUCTIONS
from satalign.cli import shell
from satalign.cli.options import JsonOption


def command(json: JsonOption = False) -> None:
    """List the reductions, and the families of instances."""
    if json:
        rules = [
            {
                "name": name,
                "summary": rule.summary(),
                "source": rule.takes.name,
                "target": rule.gives.name,
                "requires": rule.takes.requires,
                "promises": rule.promises,
                "keeps": rule.keeps,
                "as_printed": name in AS_PRINTED,
            }
            for name, rule in REDUCTIONS.items()
        ]
        families = [
            {
                "name": name,
                "summary": family.summary,
                "sizes": sorted(family.sizes),
                "hard_size": family.hard_size,
                "logs": family.plant_log is not None,
            }
            for name, family in FAMILIES.items()
        ]
        shell.print_json({"reductions": rules, "families": families})
        return
    print("Reductions (* has a printed form that fails; see `verify --as-printed`)")
    for name, rule in REDUCTIONS.items():
        print(f"  {name}{' *' if name in AS_PRINTED else ''}: {rule.takes} -> {rule.gives}")
        print(f"      {rule.summary()}")
    print("\nFamilies")
    for name, family in FAMILIES.items():
        hard = f"; hard_size {family.hard_size}" if family.hard_size else ""
        logs = "; takes --traces" if family.plant_log else ""
        print(f"  {name}: sizes {', '.join(map(str, sorted(family.sizes)))}{hard}{logs}")
        print(f"      {family.summary}")
