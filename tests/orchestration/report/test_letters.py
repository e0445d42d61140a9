"""No character of a label stops pdfLaTeX."""

import shutil
import subprocess

import pytest

from antjam.orchestration.report.formats.latex import as_latex, escape
from antjam.orchestration.report.tables.table import Column, Entry, Row, Table

CHARACTERS = [chr(code) for code in (*range(0x2200), 0x2212, 0x221E, 0x6771)]


def test_only_letters_that_every_pdflatex_declares_are_left_as_they_are():
    plain = {char for char in CHARACTERS if escape(char) == char}
    assert set("äÉçñőšŁž") < plain
    assert all(char.isprintable() and char <= "ž" for char in plain)
    assert [escape(char) for char in "ỹẼȩṡ"] == [r"\~{y}", r"\~{E}", r"\c{e}", r"\.{s}"]


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_pdflatex_compiles_every_character_that_is_passed_on(tmp_path):
    text = "".join(char for char in CHARACTERS if "Umathchar" not in escape(char)) + "東ą"
    labels = [text[at : at + 40] for at in range(0, len(text), 40)]
    rows = [Row("", label, [Entry(label, strong=True)]) for label in labels]
    table = as_latex(Table("t", "", text, "", [Column("", "")], rows), "t")
    head = r"\documentclass{article}\usepackage{booktabs,graphicx}\tracinglostchars=3"
    source = rf"{head}\begin{{document}}\listoftables {table}\end{{document}}"
    (tmp_path / "paper.tex").write_text(source, encoding="utf-8")
    for _ in range(2):  # the second reads the caption back, for the list of tables
        command = ["pdflatex", "-draftmode", "-halt-on-error", "-interaction=nonstopmode", "paper"]
        done = subprocess.run(command, cwd=tmp_path, capture_output=True)
        assert done.returncode == 0, done.stdout[-600:]
