from antjam.orchestration.report.formats.latex import as_latex
from antjam.orchestration.report.tables.table import Column, Entry, Row, Table


def test_a_wide_table_has_no_panel_without_entries():
    columns = [Column("", f"rival {number}") for number in range(60)]
    table = Table("duels", "", "", "", columns, [Row("", "saco", [Entry("7")] + [Entry()] * 59)])
    assert len(table.panels(80)) == 1
    assert "rival 59" not in as_latex(table, "duels")
