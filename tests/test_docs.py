"""The examples in the docs and in `--help`, and the page that the campaign writes."""

import doctest
import importlib
import re
import shlex
import shutil
from contextlib import suppress
from pathlib import Path

import pytest
import reference_pages
import shown_output
from support import grw

import lattice_grw
from lattice_grw.questions import QUESTIONS, part_of, plan
from lattice_grw.questions.cover import graphs

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
# Small stand-ins for the files that the manual's commands name.
FILES = {
    "rcsr.arc": "key 3 1 2 0 0 0 1 3 0 0 0 1 4 0 0 0 2 3 0 1 0 2 4 1 0 0 3 4 0 0 1\nid srs\nend\n",
    "honeycomb-64.txt": "0 1\n1 far\nfar 0\n",
}


def test_the_python_in_the_docs_runs(capsys):
    for page in PAGES:
        for block in re.findall(r"```python\n(.*?)```", page.read_text(encoding="utf-8"), re.S):
            exec(block, {})
    first, *rest = capsys.readouterr().out.splitlines()
    assert re.fullmatch(r"(0\.1[23]\d+ \+- 0\.00[1-3]\d ?){2}", first)
    assert any(line.startswith("suggests transience") for line in rest)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_the_examples_show_today_s_output(page):
    def timeless(text):
        return re.sub(r"[\d.,]+ s\b", "", " ".join(text.split()))

    text = page.read_text(encoding="utf-8")
    assert timeless(shown_output.refreshed(text, skip="1e12 --method leaps")) == timeless(text)


def test_a_wrong_output_is_noticed():
    assert "\n2\n" in shown_output.refreshed("```pycon\n>>> 1 + 1\n3\n```")


def test_the_reference_is_what_the_source_says():
    for name, text in reference_pages.pages().items():
        assert (ROOT / "docs" / name).read_text(encoding="utf-8") == text, "Run scripts/reference."


def test_the_links_in_the_docs_lead_somewhere():
    links = [
        (page, *link.partition("#")[::2])
        for page in PAGES
        for link in re.findall(r"\]\((?!https:)([^)]+)\)", page.read_text(encoding="utf-8"))
    ]
    assert links
    for page, name, heading in links:
        target = page.parent / name if name else page
        assert target.is_file(), (page, name)
        if heading:
            titles = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.M)
            assert heading in [re.sub(r"[^\w -]", "", t).lower().replace(" ", "-") for t in titles]


class Accepted(BaseException):
    """A command has checked all of its values, and is about to start its work."""


def stop_at_the_work(*_):
    raise Accepted


@pytest.fixture
def check_command(tmp_path, monkeypatch):
    """Gives a function that runs a line as far as the start of its work, which must not fail."""
    monkeypatch.chdir(tmp_path)
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    for name, text in FILES.items():
        (tmp_path / name).write_text(text)
    for name, share in (("z3", "1/1"), ("shard-1", "1/2"), ("shard-2", "2/2")):
        lattice_grw.returns("z3", steps=9, walks=10**5, seed=1, shard=share, store=f"{name}.grw")
    for name in QUESTIONS:
        if hasattr(module := part_of(name, "question"), "progress_bar"):
            monkeypatch.setattr(module, "progress_bar", stop_at_the_work)
    monkeypatch.setattr(plan, "run", stop_at_the_work)
    monkeypatch.setattr(graphs, "spectral_gaps", lambda *_: (None, None))  # They take long.

    def check(line):
        _, name, *arguments = shlex.split(line, comments=True)
        with suppress(Accepted):
            result = grw(name, *arguments)
            assert result.exit_code == 0, (line, result.stderr)
        return name.replace("-", "_")

    return check


def test_the_commands_in_the_docs_have_good_values(check_command):
    lines = {
        line
        for page in PAGES
        for line in re.findall(r"^(?:grw|scripts/run) \w.*", page.read_text(encoding="utf-8"), re.M)
    }
    lines = {line.replace(" NETS ", " rcsr.arc:srs ") for line in lines}
    assert set(map(check_command, sorted(lines))) == set(QUESTIONS)


def test_the_example_in_each_commands_help_has_good_values(check_command):
    for name in QUESTIONS:
        shown = " ".join(grw(name.replace("_", "-"), "--help").stdout.split())
        assert check_command(shown.split("Example: ")[1]) == name
        assert f"import {name} as {name}\n" in Path(lattice_grw.__file__).read_text()


def test_a_bad_value_in_a_command_is_noticed(check_command):
    for line in ("grw returns nosuchlattice", "grw trace z2 --steps banana", "grw paper 9.9"):
        with pytest.raises(AssertionError, match="Error"):
            check_command(line)


def docstrings_with_examples():
    for path in sorted((ROOT / "lattice_grw").rglob("*.py")):
        if ">>> " in path.read_text(encoding="utf-8"):
            yield ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__")


@pytest.mark.parametrize("module", list(docstrings_with_examples()))
def test_the_examples_in_docstrings_give_what_they_show(module, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    failed, tried = doctest.testmod(importlib.import_module(module))
    assert tried and not failed


@pytest.mark.parametrize("name", sorted({*dir(lattice_grw)} - {"__version__"}))
def test_every_public_name_has_an_example(name):
    public = getattr(lattice_grw, name)
    assert ">>> " in public.__doc__ or name in ("InputError", "Interrupted", "RunError")


def test_the_campaign_fills_every_section_of_its_pages(tmp_path):
    from campaigns.__main__ import PAGES as SECTIONS
    from campaigns.page import fill
    from campaigns.plan import RUNS
    from campaigns.runs import Runs

    planned = set(map(Runs(tmp_path, 1, None).shown, RUNS))
    for name, sections in SECTIONS.items():
        page = (ROOT / "docs" / name).read_text(encoding="utf-8")
        assert re.findall(r"<!-- (\S+) -->\n\|", page) == list(sections)
        assert set(re.findall(r"^grw .*", page, re.M)) <= planned
    assert "<!-- mixing -->\nnew\n<!-- end of mixing -->" in fill(page, "mixing", "new")
