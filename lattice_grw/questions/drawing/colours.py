"""Colours that stand for times, and the bar that explains them."""

from typing import Any

import matplotlib
import numpy as np
from matplotlib.cm import ScalarMappable
from matplotlib.colorbar import Colorbar
from matplotlib.colors import ListedColormap, Normalize
from matplotlib.ticker import MaxNLocator

from lattice_grw.output.labels import power_of_ten

# A perceptually uniform map, without the pale yellow at its end that would vanish on white.
TIME_COLOURS = ListedColormap(matplotlib.colormaps["plasma"](np.linspace(0, 0.92, 256)))
STUCK_COLOUR = "#00BFA5"
_LEVELS, _MOST_SORTED = 257, 200_000


def _labels(times: np.ndarray) -> list[str]:
    """The times to two digits, or to as many more as tell them apart."""
    for digits in range(2, 17):
        rounded = [round(float(f"{time:.{digits}g}")) for time in times]
        if len(set(rounded)) == len(set(np.rint(times))):
            break
    return list(map(power_of_ten, rounded))


class TimeScale:
    """Maps times to places from 0 to 1 along the colours.

    For a whole path it is linear. A path enters a small window in a few bursts that are far apart
    in time, so there each colour is given to an equal share of what is drawn.
    """

    def __init__(self, times: np.ndarray, linear: bool) -> None:
        self._linear, self._places = linear or len(times) < 2, np.linspace(0, 1, _LEVELS)
        if self._linear:
            self._times = self._places * times.max(initial=1)
        else:
            self._times = np.quantile(times[:: len(times) // _MOST_SORTED + 1], self._places)

    def __call__(self, times: Any) -> np.ndarray:
        return np.interp(times, self._times, self._places)

    def label(self, bar: Colorbar, ticks: int = 5) -> None:
        """Writes times beside the bar. Late ones that are close are counted from the first."""
        name, first = "time $t$", round(self._times[0])
        if self._linear:
            times = MaxNLocator(ticks, steps=[1, 2, 5, 10], integer=True).tick_values(
                0, self._times[-1]
            )
            times = times[times <= 1.001 * self._times[-1]]
            bar.set_ticks(self(times).tolist(), labels=[power_of_ten(round(t)) for t in times])
        else:
            places = np.linspace(0, 1, ticks)
            times = np.interp(places, self._places, self._times)
            if first > 5 * (times[1] - first):
                name, times = f"$t - {first:,}$".replace(",", "{,}"), times - first
            bar.set_ticks(places.tolist(), labels=_labels(times))
        bar.set_label(name)


def colour_bar(figure: Any, **place: Any) -> Colorbar:
    bar = figure.colorbar(ScalarMappable(Normalize(0, 1), TIME_COLOURS), **place)
    bar.outline.set_visible(False)
    return bar
