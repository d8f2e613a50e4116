"""The reductions by name, and their printed forms."""

from reductions.reduction import Rule, compose
from reductions.rules.shuffle_to_t_system import ShuffleToTSystem

REDUCTIONS: dict[str, Rule] = {rule.name: rule for rule in (ShuffleToTSystem,)}

# The paper's literal construction, under the name of the reduction that repairs it.
AS_PRINTED: dict[str, Rule] = {}
