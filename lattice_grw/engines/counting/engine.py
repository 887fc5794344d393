"""The engine for walks that count, on periodic lattices."""

from lattice_grw.engines.counting.driver import CountingWalker, counters_per_site
from lattice_grw.engines.counting.step_choice import CODES
from lattice_grw.engines.tiled.driver import Walker
from lattice_grw.engines.tiled.engine import TiledEngine
from lattice_grw.runs.blocks import Schedule
from lattice_grw.runs.study import Context


class CountingEngine(TiledEngine):
    processes = tuple(CODES)

    @property
    def schedule_cost(self) -> float:
        return (16 if self._lattice.percolating else 4) * (self.task.steps + 100)

    @property
    def schedule(self) -> Schedule:
        """Blocks begin with 64 walks, since fewer take longer to add up than to walk."""
        return Schedule.for_cost(self.schedule_cost, lanes=64)

    @property
    def memory(self) -> int:
        return super().memory * (1 + counters_per_site(self.task, self._lattice))

    def _walker(self, context: Context, squares: bool) -> Walker:
        return context.kept(self, lambda: CountingWalker(self._lattice, self.task, context.memory))
