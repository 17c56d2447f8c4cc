"""Every link in the README and docs/ leads somewhere, and every page can be found."""

import re
from urllib.parse import unquote

import pytest

from tests.guides.pages import FENCED, ROOT, SPAN, read

DOCS = sorted(path.relative_to(ROOT).as_posix() for path in ROOT.glob("docs/**/*.md"))
SOURCE_FOLDERS = (".ci", ".github", "analogfx", "benchmarks", "csrc", "docs", "presets", "tests")
SOURCE_SUFFIXES = {"", ".c", ".cir", ".h", ".json", ".md", ".py", ".toml", ".yaml", ".yml"}


def prose(page):
    return FENCED.sub("", read(page))


def links(text):
    """Of pages and images, inline or by reference, and none that leaves the repository."""
    found = re.findall(r'(?m)(?:\]\(|^\[[^]]+\]: |(?:src|href)=")([^\s)"]+)', SPAN.sub("", text))
    return [unquote(link) for link in found if not re.match(r"[a-z]+:", link)]


def anchors(page):
    """As GitHub makes them."""
    found = []
    for heading in re.findall(r"(?m)^#+ (.*)", prose(page)):
        words = re.sub(r"\]\(.*?\)|[^\w\- ]", "", heading.lower())
        anchor = words.replace(" ", "-")
        repeats = sum(bool(re.fullmatch(rf"{anchor}(-\d+)?", other)) for other in found)
        found.append(f"{anchor}-{repeats}" if repeats else anchor)
    return found


def resolves(page, link):
    name, _, anchor = link.partition("#")
    target = (ROOT / page).parent / name if name else ROOT / page
    return target.exists() and (not anchor or anchor in anchors(target))


@pytest.mark.parametrize("page", ["README.md", *DOCS])
def test_each_link_image_and_anchor_resolves(page):
    assert [link for link in links(prose(page)) if not resolves(page, link)] == []


def test_the_readme_has_a_row_for_each_page():
    assert sorted(re.findall(r"(?m)^\| \[[^]]+\]\((.*?)\) \|", read("README.md"))) == DOCS


def test_each_page_that_the_source_names_exists():
    paths = [
        *ROOT.iterdir(),
        *(path for name in SOURCE_FOLDERS for path in ROOT.glob(f"{name}/**/*")),
    ]
    named = {
        (page, path.relative_to(ROOT).as_posix())
        for path in paths
        if path.is_file() and path.suffix in SOURCE_SUFFIXES
        for page in re.findall(r"\bdocs/[\w-]+\.md", path.read_text("utf-8", "replace"))
    }
    assert named
    assert sorted((page, source) for page, source in named if page not in DOCS) == []
