"""Pictures of one ray or walk: zooming, films, sizes and refusals."""

import numpy as np
import pytest
from figures import data_pixels
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from PIL import Image
from support import grw, grw_json, refusal

import lattice_grw
from lattice_grw.questions.drawing.colours import TimeScale, colour_bar


def drawn_edges(ax):
    (path,) = (each for each in ax.collections if each.get_array() is not None)
    assert isinstance(path, LineCollection)
    return path.get_segments()


@pytest.mark.parametrize(("method", "steps"), [("rays", 10**6), ("leaps", 10**8)])
def test_new_limits_draw_the_window_afresh(method, steps):
    samples = lattice_grw.mirror(steps=steps, walks=9, seed=1, method=method, samples=True).samples
    index = int(np.flatnonzero(samples["length_censored"])[0])
    ray = lattice_grw.orbit(steps=steps, seed=1, index=index, method=method)
    ax = ray.plot(Figure().add_subplot())
    home = ax.get_xlim(), ax.get_ylim()
    assert len(ax.images) == 1
    ax.set(xlim=(-6, 6), ylim=(-6, 6))
    assert not ax.images
    points = np.concatenate(drawn_edges(ax))
    assert np.abs(points).max() < 8
    assert np.abs(points).sum(axis=1).min() < 1
    ax.set(xlim=home[0], ylim=home[1])
    assert len(ax.images) == 1


def test_a_window_shows_exactly_the_edges_that_the_walk_crossed_there():
    walk = lattice_grw.trace(
        "z2", steps=5000, seed=3, keep_path=True, window=(-4.5, -4.5, 4.5, 4.5)
    )
    middles = (walk.path[1:] + walk.path[:-1]) / 2
    crossed = {tuple(middle) for middle in middles.tolist() if max(map(abs, middle)) <= 4.5}
    ax = walk.plot(Figure().add_subplot())
    assert {tuple(edge.mean(axis=0).tolist()) for edge in drawn_edges(ax)} == crossed


def test_zooms_are_nested_and_each_shows_the_path(tmp_path, saved_figures):
    asked = "orbit --steps 1e6 --seed 1 --index 0 --zooms 3 --pixels 900 --plot"
    assert grw(*asked.split(), tmp_path / "a.png").exit_code == 0
    assert Image.open(tmp_path / "a.png").width == 900
    panels = saved_figures[0].axes[::2]
    widths = [np.ptp(ax.get_xlim()) for ax in panels]
    assert len(widths) == 4
    assert (np.diff(widths) < 0).all()
    assert all(map(data_pixels, panels))


def test_a_film_counts_its_steps_obeys_its_pixels_and_zooms(tmp_path, monkeypatch):
    titles, set_title = [], Figure().add_subplot().__class__.set_title

    def note(ax, text, **keywords):
        titles.append(text)
        return set_title(ax, text, **keywords)

    monkeypatch.setattr("matplotlib.axes.Axes.set_title", note)
    frames = []
    monkeypatch.setattr("lattice_grw.questions.drawing.figure._FRAMES_TO_GROW", 4)
    for zooms in (0, 1):
        ray = lattice_grw.orbit(steps=3000, seed=1, index=0, zooms=zooms)
        ray.save_plot(tmp_path / "a.gif", pixels=300)
        with Image.open(tmp_path / "a.gif") as film:
            assert film.width == 300
            frames.append(film.n_frames)
    assert 5 == frames[0] < frames[1]
    assert {"step 0", f"step {ray.steps_simulated:,}"} <= {*titles}


def test_an_orbit_is_its_row_of_the_samples():
    run = lattice_grw.mirror("kagome", steps=500, walks=12, seed=2, samples=True).samples
    for index, (length, is_open) in enumerate(
        zip(run["length"], run["length_censored"], strict=True)
    ):
        ray = grw_json("orbit", "kagome", "--steps", 500, "--seed", 2, "--index", index)
        assert ray["length"] == (None if is_open else length)


def test_a_projection_says_what_it_is():
    ax = lattice_grw.trace("z4", steps=100, seed=1).plot(Figure().add_subplot())
    assert "project" in ax.get_title()


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("--window 5,5,1,9", "is empty"),
        ("--window 1,2,3", "four numbers"),
        ("--window 500,500,600,600", "does not enter it"),
        ("--pixels 1e6", "at most"),
        ("--zooms 9", "at most 8"),
        ("--steps 1e13", "With --method leaps"),
    ],
)
def test_refusals(arguments, words, tmp_path):
    asked = "--steps", 100, "--seed", 1, "--plot", tmp_path / "a.png"
    assert words in refusal("orbit", *asked, *arguments.split())
    assert not list(tmp_path.iterdir())


def test_show_says_so_if_no_window_can_open():
    result = grw("orbit", "--steps", 100, "--seed", 1, "--show")
    assert (result.exit_code, "No window can be opened" in result.stderr) == (0, True)


def test_a_run_of_one_ray_draws_all_of_it(tmp_path, saved_figures):
    lattice_grw.mirror(steps=10**6, walks=1, seed=1).save_plot(tmp_path / "a.png")
    ax = saved_figures[0].axes[2]
    assert len(ax.images) == 1
    assert np.ptp(ax.get_xlim()) > 300


def test_a_colour_bar_tells_close_times_apart():
    bursts = np.concatenate([np.arange(100), 10**9 + np.arange(900)]).astype(float)
    bar = colour_bar(figure := Figure(), ax=figure.add_subplot())
    TimeScale(bursts, linear=False).label(bar)
    assert len({label.get_text() for label in bar.ax.get_yticklabels()}) == 5
