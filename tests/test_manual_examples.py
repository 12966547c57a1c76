"""The manual's examples are followed as they stand, and print what the manual shows.

A block that starts with `# name.py` or `# name.yaml` is a file. `python` and `sh` blocks are run,
and `pycon` and `console` blocks also have their output compared. explain.md has a test of its own.
"""

import doctest
import re
import shlex
import shutil
from pathlib import Path
from unittest import mock

import pandas as pd
import pytest

import mcrep
from mcrep.plugins.marks import FROM_PYTHON

DOCS = Path(__file__).parents[1] / "docs"
NUMBER = r"-?\d+(?:,\d{3})*(?:\.\d+)?"


def blocks(page):
    text = (DOCS / page).read_text(encoding="utf-8")
    return re.findall(r"^```(\w+)\n(.*?)^```", text, re.DOTALL | re.MULTILINE)


def is_shown(shown, printed):
    """The words must be the same and the numbers near, since processors differ in last digits."""
    pattern, numbers = "", []
    for i, part in enumerate(re.split(f"({NUMBER})", shown)):
        if i % 2:
            numbers.append(part)
            pattern += f"({NUMBER})"
        else:
            words = (re.escape("".join(piece.split())) for piece in part.split("..."))
            pattern += r"\s*" + ".*?".join(words) + r"\s*"
    # Spaces are dropped, except those that keep two numbers apart.
    found = re.search(pattern, re.sub(r"(?<!\d)\s+|\s+(?![\s\d-])", "", printed), re.DOTALL)
    return bool(found) and all(map(_near, numbers, found.groups()))


def _near(shown, printed):
    ours, theirs = (float(number.replace(",", "")) for number in (shown, printed))
    decimals = len(shown.partition(".")[2])
    slack = 3 * 10.0**-decimals if decimals else 0.02 * abs(ours)
    return abs(ours - theirs) <= slack


class Checker(doctest.OutputChecker):
    def check_output(self, want, got, optionflags):
        return is_shown(want, got) if want else not got


@pytest.fixture
def follow(spec, cli):
    def command(line, flags):
        line, _, target = line.partition(" > ")
        result = cli(*shlex.split(line)[1:], *flags)
        assert result.exit_code == 0, result.output
        if target:
            Path(target).write_bytes(result.stdout_bytes)
        return result.output

    def page(name, *flags, languages=("yaml", "python", "pycon", "sh", "console")):
        names = {"__name__": "__main__"}
        for language, block in (b for b in blocks(name) if b[0] in languages):
            if file := re.match(r"# (\w+\.\w+)(, continued)?\n", block):
                with Path(file[1]).open("a" if file[2] else "w", encoding="utf-8") as out:
                    out.write(block)
            if language == "python":
                exec(block.replace("(spec)", "(spec, jobs=1)"), names)
            elif language == "pycon":
                block = re.sub(r"\n(?=\n)", "", block)  # an empty line would end doctest's output
                test = doctest.DocTestParser().get_doctest(block, names, name, name, 0)
                assert not doctest.DocTestRunner(Checker()).run(test, clear_globs=False).failed
                names = test.globs
            elif language == "sh":
                for line in block.splitlines():
                    if line.startswith("mcrep") and "--scheduler" not in line:
                        command(line, flags)
            elif language == "console":
                for line, shown in re.findall(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", block, re.MULTILINE):
                    assert is_shown(shown, printed := command(line, flags)), printed
        return names

    with mock.patch.dict(FROM_PYTHON):
        yield page


@pytest.fixture
def prices(follow):
    follow("real-data.md", languages=["python"])


def test_the_comparison_notices_a_wrong_word_or_number():
    printed = "d  0.5810  -0.0642\nconverged on 5,030 returns"
    assert is_shown("d 0.5811 -0.0642\n...\n5,030 returns", printed)
    assert not is_shown("d 0.5910 -0.0642", printed)
    assert not is_shown("d 0.5810 0.0642", printed)
    assert not is_shown("stalled on 5,030 returns", printed)


def test_the_tutorial_ends_with_a_table_for_the_users_estimator(follow):
    follow("tutorial.md")
    biases = pd.read_csv("results/breaks.csv").query("statistic == 'bias'")
    assert (set(biases.model), len(biases)) == ({"FIGARCH", "A-FIGARCH", "Whittle"}, 12)
    assert (biases.mcse <= 0.01).all()
    assert len(pd.read_csv("series.csv")) == 3000


def test_a_real_series_is_fitted_and_its_troubles_are_as_described(follow):
    assert follow("real-data.md")["fit"].nobs == 5030
    assert follow("troubleshooting.md")["early"].status == "stopped"


def test_a_users_study_runs_from_a_file_and_from_python_and_an_edit_outdates_it(follow):
    names = follow("plugins.md")
    assert list(names["figures"].value) == list(pd.read_csv("results/ar1.csv").value)
    assert len(names["estimates"]) == 8000
    follow("cache.md")


def test_a_printed_table_is_checked_and_d_is_estimated(follow):
    shutil.copy(DOCS.parent / "examples" / "shimotsu_phillips_table1.txt", ".")
    follow("checking.md")
    example = (DOCS.parent / "examples" / "shimotsu_phillips.yaml").read_text()
    assert Path("shimotsu_phillips.yaml").read_text().endswith(example)
    follow("memory.md")


def test_the_runs_on_one_machine(follow):
    corner = [f"--only={value}" for value in ("T=1000", "d=0.25", "k=0")]
    follow("scale.md", "--replications=2", *corner, languages=["sh"])
    assert set(pd.read_csv("results/a_hyegarch_table3.csv").n) == {2}


def test_the_examples_of_the_commands(follow, prices):
    follow("commands.md")
    assert (Path("fit.png").exists(), len(pd.read_csv("series.csv"))) == (True, 1000)


def test_the_example_specs(follow, prices):
    follow("specs.md")
    only = {"T": 1000, "d": 0.25, "design": "m2"}
    assert len(mcrep.run("study.yaml", replications=2, only=only, reading="literal", jobs=1)) == 9
    assert mcrep.run("weekly.yaml", jobs=1).query("parameter == 'q10'").value.between(0, 1).all()


@pytest.mark.parametrize("page", ["data-files.md", "diagnostics.md", "mcmc.md"])
def test_the_examples_in_python(follow, page):
    Path("prices.csv").write_text(blocks("data-files.md")[0][1])
    assert follow(page, languages=["pycon"]).keys() & {"returns", "x", "fit"}
