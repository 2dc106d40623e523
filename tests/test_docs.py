"""The manual's examples run and print what it shows, and the names, flags and links in it exist."""

import pkgutil
import re
import shlex
import shutil
import tomllib
from contextlib import redirect_stdout, suppress
from functools import cache
from io import StringIO
from pathlib import Path

import pytest
from streamlit.config import get_config_options

from dashboard import launch
from verifcore.cli.main import main
from verifcore.cli.parser import parse

ROOT = Path(__file__).parents[1]
PAGES = sorted([*ROOT.glob("*.md"), *ROOT.glob("docs/*.md"), ROOT / "sample_data/README.md"])
BLOCK = re.compile(r"^ *```.*?^ *```", re.DOTALL | re.MULTILINE)
FLAG = re.compile(r"(?<![\w-])--[a-z][a-z-]*[a-z](?![\w…-]|\.\w)")
STREAMLIT_FLAG = re.compile(r"--(\w+\.[\w.]+)")
every_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.relative_to(ROOT).as_posix())


def examples(kind):
    """Each block of code, with the `text` block that follows it, if one does."""
    inside = r"((?:(?!```).*\n)*)```\n"
    blocks = re.compile(rf"^```{kind}\n{inside}(?:\n```text\n{inside})?", re.MULTILINE)
    return [pytest.param(*found, id=page.name) for page in PAGES for found in blocks.findall(text_of(page))]


def text_of(page):
    return page.read_text("utf-8")


def code_in(text):
    """The lines of its blocks, and what it has between backquotes."""
    lines = [line for block in BLOCK.findall(text) for line in block.replace("\\\n", " ").splitlines()[1:-1]]
    return [*map(str.strip, lines), *re.findall(r"`([^`]+)`", BLOCK.sub("", text))]


def shows(shown, printed):
    """A line of … stands for any number of lines."""
    lines = ["(.*\n)*" if line == "…" else f"{re.escape(line)} *\n" for line in shown.splitlines()]
    return re.fullmatch("".join(lines), printed) is not None


@pytest.fixture
def beside_the_samples(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "sample_data", tmp_path / "sample_data")
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize(("code", "shown"), examples("sh"))
def test_commands(code, shown, beside_the_samples, capsys):
    for line in code.replace("\\\n", " ").splitlines():
        program, *arguments = shlex.split(line, comments=True)
        assert (program, main(arguments)) == ("verifcore", 0)
    printed = capsys.readouterr().out
    assert not shown or shows(shown, printed), printed


@pytest.mark.parametrize(("code", "shown"), examples("python"))
def test_python(code, shown, beside_the_samples, capsys):
    exec(code, {})
    printed = capsys.readouterr().out
    assert shows(shown, printed) if shown else re.search(r"0\.\d", printed), printed


def anchors(page):
    """As GitHub makes them from the headings."""
    headings = re.findall(r"^#+ (.+)", BLOCK.sub("", text_of(page)), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


def broken_links(text, page):
    def leads_somewhere(link):
        name, _sign, anchor = link.partition("#")
        target = page.parent / name if name else page
        return target.exists() and (not anchor or anchor in anchors(target))

    return [link for link in re.findall(r"\]\((?!http)([^)]+)\)", text) if not leads_somewhere(link)]


def unknown_names(text):
    """Names in Python, and paths in this repository."""
    code = "\n".join(code_in(text))
    dotted = re.findall(r"(?<![\w./])(?:verifcore|dashboard|benchmarks|sample_data)(?:\.\w+)+", code)
    paths = re.findall(
        r"(?<![\w./])(?:verifcore|dashboard|benchmarks|sample_data|tests|docs|\.ci)/[\w./*-]*", code
    )
    missing = [path for path in paths if not any(ROOT.glob(path.rstrip("/")))]
    for name in dotted:
        try:
            # A benchmark is not imported, because its yardstick may not be installed.
            if not (ROOT / name.replace(".", "/")).with_suffix(".py").is_file():
                pkgutil.resolve_name(name)
        except (ImportError, AttributeError):
            missing.append(name)
    return missing


@cache
def help_of(*command):
    with redirect_stdout(StringIO()) as printed, suppress(SystemExit):
        launch.main(["--help"]) if command == ("dashboard",) else parse([*command, "--help"])
    return printed.getvalue()


def unknown_flags(text):
    """A flag that follows a command must be one of that command. Any other must be one of some command."""
    commands = re.search(r"\{(.+?)\}", help_of())[1].split(",")
    unknown = []
    for code in code_in(text):
        if named := re.match(r"verifcore[ -]([a-z]+)", code):
            offered = help_of(named[1])
            unknown += [named[0]] if named[1] not in (*commands, "dashboard") else []
        else:
            offered = help_of() + "".join(map(help_of, [*commands, "dashboard"]))
        unknown += [flag for flag in FLAG.findall(code) if flag not in FLAG.findall(offered)]
        unknown += [name for name in STREAMLIT_FLAG.findall(code) if name not in get_config_options()]
    return unknown


@every_page
def test_links_names_and_flags_exist(page):
    text = text_of(page)
    assert [*broken_links(text, page), *unknown_names(text), *unknown_flags(text)] == []


def test_mistakes_are_caught():
    links = "[a](docs/scores.md#conventions) [b](docs/scores.md#convention) [c](#nowhere) [d](docs/score.md)"
    assert broken_links(links, ROOT / "README.md") == [
        "docs/scores.md#convention",
        "#nowhere",
        "docs/score.md",
    ]
    names = "`verifcore.verify` `verifcore.samples.download_real_case()` `tests/samples/` `tests/read/`"
    assert unknown_names(names) == ["tests/samples/", "verifcore.samples.download_real_case"]
    flags = (
        "`--obs-units` `--obs-unit` `verifcore score --model a` `verifcore report --model a` `verifcore draw`"
    )
    assert unknown_flags(flags) == ["--obs-unit", "--model", "verifcore draw"]
    assert unknown_flags("`--server.port 80` `--server.prot 80`") == ["server.prot"]
    assert shows("a\n…\nd\n", "a\nb\nc\nd\n") and not shows("a\nd\n", "a\nb\nd\n")


def test_the_readme_lists_every_page():
    listed = re.findall(r"^\| \[.+?\]\(docs/(.+?)\)", text_of(ROOT / "README.md"), re.MULTILINE)
    assert sorted(listed) == sorted(page.name for page in ROOT.glob("docs/*.md"))


def test_every_extra_is_listed():
    extras = tomllib.loads(text_of(ROOT / "pyproject.toml"))["project"]["optional-dependencies"]
    assert sorted(re.findall(r"^\| `(\w+)` \|", text_of(ROOT / "docs/install.md"), re.MULTILINE)) == sorted(
        extras
    )
