"""An edit changes its entries, and not a byte besides."""

import os
import stat
from pathlib import Path

import pytest

from mcrep import files
from mcrep.errors import InputError
from mcrep.spec.loading.document import LARGEST_FILE, read_document
from mcrep.spec.loading.editing import REMOVE, as_yaml, edited

SPEC = Path("spec.yaml")


@pytest.fixture(autouse=True)
def _in_a_new_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def edit(typed, value, keys=("r", "s")):
    SPEC.write_bytes(typed.encode())
    return edited(SPEC, {keys: value}).decode()


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    ("mark", "encoding"),
    [("", e) for e in ("utf-8", "cp1252", "utf-16-le", "utf-16-be")]
    + [("\ufeff", e) for e in ("utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be")],
)
def test_the_encoding_and_line_ends_stay(mark, encoding, newline):
    def saved(text):
        return (mark + text).replace("\n", newline).encode(encoding)

    typed = "a:   [1,2]  # é\nr:\n\xa0\xa0k: >\n    text\n"
    SPEC.write_bytes(saved(typed))
    assert edited(SPEC, {("r", "s"): {"x": "décalé"}}) == saved(f"{typed}  s:\n    x: décalé\n")


@pytest.mark.parametrize(
    ("typed", "expected"),
    [
        ("a: 1", "a: 1\n\nr:\n  s:\n    x: 2"),
        ("a: 1\r\nr:\n  k: 1\n", "a: 1\r\nr:\n  k: 1\r\n  s:\r\n    x: 2\n"),
        ("---\na: 1 # c\n...\n", "---\na: 1 # c\n\nr:\n  s:\n    x: 2\n...\n"),
        ("a:\n- 1\n  # - 2\n# end\n", "a:\n- 1\n  # - 2\n\nr:\n  s:\n    x: 2\n# end\n"),
        ("a: 1\nn: >\n  text", "a: 1\n\nr:\n  s:\n    x: 2\nn: >\n  text"),
        ("n: |+\n  text\n\n", "r:\n  s:\n    x: 2\nn: |+\n  text\n\n"),
        ("n: >\n  a\n  # b  \n", "n: >\n  a\n  # b  \n\nr:\n  s:\n    x: 2\n"),
        ("n: >-\n  text", "n: >-\n  text\n\nr:\n  s:\n    x: 2"),
        ("a: &a [1]\nb: *a\n", "a: &a [1]\nb: *a\n\nr:\n  s:\n    x: 2\n"),
        ("a: &a {k: 1}\nr: *a\n", "a: &a {k: 1}\nr:\n  k: 1\n  s:\n    x: 2\n"),
        ("r: # none\nb: 1\n", "r:\n  s:\n    x: 2 # none\nb: 1\n"),
        ("{a: 1}", "{a: 1, r: {s: {x: 2}}}"),
        ("r: { k: 1, } # c\n", "r: { k: 1, s: {x: 2}, } # c\n"),
        ("r: {s: {y: 1,  x: 1, z: 1}}\n", "r: {s: {x: 2}}\n"),
        (
            "r:\n    # c\n    s:  # d\n       x: 1  # e\n",
            "r:\n    # c\n    s:  # d\n       x: 2  # e\n",
        ),
        ("r:\n  s:\n    y: '#' # c\n", "r:\n  s:\n    # c\n    x: 2\n"),
        ("r:\n  's':   {x:  2}\n", "r:\n  's':   {x:  2}\n"),
    ],
)
def test_an_entry_is_set(typed, expected):
    assert edit(typed, {"x": 2}) == expected


@pytest.mark.parametrize(
    ("typed", "expected"),
    [
        ("a: 1\n", "a: 1\n"),
        ("a: 1\nr:\n  s: 1\nb: 2\n", "a: 1\nb: 2\n"),
        ("a: 1\nr: # c\n  # d\n  s: > # e\n    # text\n", "a: 1\n# c\n# d\n# e\n"),
        ("r:\n  s:\n    x: 1\n\n  # c\n  k: 1\n", "r:\n\n  # c\n  k: 1\n"),
        ("r: {k: 1, s: {x: 1}}\n", "r: {k: 1}\n"),
        ("r: {s: 1, k: 1}\n", "r: {k: 1}\n"),
    ],
)
def test_an_entry_is_removed_and_its_comments_stay(typed, expected):
    assert edit(typed, REMOVE) == expected


@pytest.mark.parametrize("typed", ["a: é\n", "{a: é}"])
def test_values_come_back_as_they_were_given(typed):
    words = ["1e3", "-1e3", "\u22121", "nULL", "", "a: b, #c", "a\nb", "a\xa0b", "é ≥ 😀 " * 40]
    value = {
        "words": words,
        "1": {"none": None, "empty": {}, "numbers": [1e-5, float("inf"), True]},
    }
    SPEC.write_bytes(typed.encode("cp1252"))
    SPEC.write_bytes(edited(SPEC, {("r",): value}))
    assert read_document(SPEC).data == {"a": "é", "r": value}
    assert as_yaml({"says": "é ≥"}, 2) == "  says: é ≥\n"


def test_an_edit_that_would_spoil_the_spec_is_refused():
    with pytest.raises(InputError, match=r"spec.yaml: 'r.s' cannot be written .* anchor"):
        edit("r:\n  s: &s {x: 1}\n  k: *s\n", {"x": 2})
    with pytest.raises(InputError, match="shorten or split"):
        edit(f"a: 1 #{'.' * (LARGEST_FILE - 10)}", {"x": 2})


@pytest.mark.skipif(os.name == "nt", reason="modes and links are those of POSIX")
@pytest.mark.parametrize("link", [Path.symlink_to, Path.hardlink_to])
def test_a_rewritten_file_keeps_its_mode_and_links(link):
    SPEC.write_text("old")
    SPEC.chmod(0o600)
    link(other := Path("other.yaml"), SPEC)
    files.rewrite(other, b"new")
    assert other.samefile(SPEC)
    assert (SPEC.read_text(), stat.S_IMODE(SPEC.stat().st_mode)) == ("new", 0o600)


def test_a_read_only_file_is_left_alone():
    SPEC.write_text("old")
    SPEC.chmod(0o444)
    with pytest.raises(InputError, match=r"spec\.yaml: the file is read-only"):
        files.check_rewritable(SPEC, "a copy")
    with pytest.raises(InputError, match="read-only"):
        files.write_files(Path(), "spec", {"yaml": "new"})
    assert SPEC.read_text() == "old"
