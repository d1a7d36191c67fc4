"""Each table here is written with | for a tab."""

import pytest

from eldlab import InputError
from eldlab.io.formats.pasted.split import split_pasted
from eldlab.io.tables.results.roles import roles_of
from eldlab.io.tables.results.tidy import tidy


def tidied(text):
    return tidy(split_pasted(text.replace("|", "\t")))


@pytest.mark.parametrize(
    ("header", "labels"),
    [
        ("Unit IGA MU [13] SDE[17] CS", ["IGA MU [13]", "SDE[17]", "CS"]),
        ("Unit No. GA Improved PSO Proposed method", ["GA", "Improved PSO", "Proposed method"]),
        ("Unit Method A Method B Method C", ["Method A", "Method B", "Method C"]),
        ("Unit  IGA MU  PSO SQP  CS", ["IGA MU", "PSO SQP", "CS"]),
        ("GA PSO CS", ["GA", "PSO", "CS"]),
        ("Unit GA PSO Proposed\n[3] [4] method", ["GA [3]", "PSO [4]", "Proposed method"]),
        (
            "Unit Pmax Generation Fuel cost\nNo. (MW) (MW) ($/h)",
            ["Pmax", "Generation", "Fuel cost"],
        ),
    ],
)
def test_words_are_matched_to_columns_where_only_one_way_fits(header, labels):
    assert tidied(f"{header}\n1 300.1 300.2 300.3\n2 400.1 400.2 400.3").columns == labels


@pytest.mark.parametrize(
    "header",
    [
        "Unit IGA MU PSO CS",
        "Unit GA Proposed PSO SQP",
        "Unit GA PSO",
        "Unit Best PSO GA CS",
        "Title GA PSO CS",
        "Unit GA Hybrid CS\nPSO",
    ],
)
def test_where_several_ways_fit_or_none_the_table_is_refused(header):
    with pytest.raises(InputError, match="cannot be matched to its 3 columns"):
        tidied(f"{header}\n1 300.1 300.2 300.3\n2 400.1 400.2 400.3")


@pytest.mark.parametrize(
    "header",
    [
        "Method|Cost ($/h)|||Time (s)\n|Min|Max|Avg|",
        "Method|Cost ($/h)|Time (s)\n|Min|Max|Avg|",
        "Method|Min|Max|Avg|Time\n|($/h)|($/h)|($/h)|(s)",
        "Method Total Generating Cost ($/h) CPU Time (s)\nMin. Cost Max. Cost Avg. Cost",
        "Method Min cost Max cost Mean cost Mean time",
    ],
)
def test_a_header_over_several_lines_or_columns(header):
    gap = "|" if "|" in header else " "
    table = tidied(f"{header}\n" + gap.join(["GA", "11.1", "13.3", "12.2", "0.5"]))
    assert roles_of(table).columns == ["cost", "max", "mean", "unused"]


@pytest.mark.parametrize(
    "header",
    [
        "|500 MW||800 MW|\nMethod|Best|Mean|Best|Mean",
        "||500 MW||800 MW\nMethod|Best|Mean|Best|Mean",
        "500 MW|800 MW\nMethod|Best|Mean|Best|Mean",
        "Method|Best|Mean|Best|Mean\nDemand (MW)|500|||800",
        "Method 500 MW 800 MW\nBest Mean Best Mean",
    ],
)
def test_a_demand_reaches_over_its_whole_group(header):
    gap = "|" if "|" in header else " "
    table = tidied(f"{header}\n" + gap.join(["GA", "11.1", "12.2", "21.1", "22.2"]))
    assert table.columns == ["500 MW / Best", "500 MW / Mean", "800 MW / Best", "800 MW / Mean"]


def test_a_method_reaches_over_its_statistics():
    table = tidied("Demand GA DE\nBest Mean Best Mean\n500 11.1 12.2 11.3 12.4")
    assert table.columns == ["Demand", "GA / Best", "GA / Mean", "DE / Best", "DE / Mean"]


def test_a_demand_before_the_first_name_of_each_group():
    table = tidied("Demand Method Best\n500 GA 11.1\nDE 11.5\n800 GA 21.1\nDE 21.5")
    assert table.rows == ["GA", "DE", "GA", "DE"]
    assert table.column(0) == ["500", "500", "800", "800"]


def test_a_centred_demand_over_uneven_groups_is_given_to_none():
    table = tidied("||500 MW|||800 MW\nUnit|A|B|C|D|E\nP1|1.1|1.2|1.3|1.4|1.5\nP2|1|2|3|4|5.5")
    assert not any("MW" in label for label in table.columns)


def test_names_that_go_on_in_the_next_line():
    table = tidied("Method|Best\nPSO-WPF|11.1\n[8]|\nJAYA-|12.2\nSML[38]|\nProposed|13.3\nmethod")
    assert table.rows == ["PSO-WPF [8]", "JAYA-SML[38]", "Proposed method"]


@pytest.mark.parametrize(
    "text",
    [
        "Unit|A|Unit|A\n1|10.1|3|30.3\n2|20.2|Cost|99.9",
        "Unit A Unit A\n1 10.1 3 30.3\n2 20.2 Cost 99.9",
        "Unit A Unit A\nP1 10.1 P3 30.3\nP2 20.2\nCost 99.9",
    ],
)
def test_two_halves_are_put_one_below_the_other(text):
    assert tidied(text).cells == [["10.1"], ["20.2"], ["30.3"], ["99.9"]]


def test_columns_of_units_that_go_on_below():
    table = tidied("Method|P1|P2\nGA|10.1|20.2\nMethod|P3|Cost\nGA|30.3|99.9")
    assert table.columns == ["P1", "P2", "P3", "Cost"]
    assert table.cells == [["10.1", "20.2", "30.3", "99.9"]]


def test_totals_under_a_merged_label_go_to_the_methods_and_not_to_the_limits():
    table = tidied("Unit|Pmin|Pmax|A|B\n1|1|9|5.1|5.2\n2|1|9|6.1|6.2\nCost|71.1|72.2")
    assert table.cells[-1] == ["", "", "71.1", "72.2"]


def test_a_tabbed_line_that_lost_a_cell_has_none_placed_unless_it_ends_in_tabs():
    table = tidied("Method|Best|Mean|Worst\nGA|11.1|12.2|13.3\nDE|11.5|13.5\nCS|11.0|12.0|")
    assert table.cells[1:] == [["11.5 13.5 ?", "?", "?"], ["11.0", "12.0", ""]]


def test_a_browser_leaves_out_the_cell_that_spans_a_group():
    table = tidied("Demand|Method|Best\n500|GA|11.1\nDE|11.5\n800|GA|21.1\nDE|21.5")
    assert table.rows == ["GA", "DE", "GA", "DE"]
    assert table.column(0) == ["500", "500", "800", "800"]


def test_a_line_with_too_few_figures_has_none_placed():
    table = tidied("Method Best Mean Worst\nGA 11.1 12.2 13.3\nDE 11.5 13.5\nCS 11.0 12.0 13.0")
    assert table.cells[1] == ["11.5 13.5 ?", "?", "?"]


@pytest.mark.parametrize(
    "text",
    [
        "Method Best Mean\nGA 2 17 975.34 18 010.20\nDE 17 980.00 18 000.00",
        "Method Best Mean\nGA 2 17 975.34 18 010.20\nDE 17 980.00 18 000.00".replace(" ", "\xa0"),
        "Method\nBest\nMean\nGA 2\n17 975.34\n18 010.20\nDE\n17 980.00\n18 000.00",
    ],
)
def test_spaces_within_names_and_figures(text):
    table = tidied(text)
    assert table.rows == ["GA 2", "DE"]
    assert table.cells[0] == ["17 975.34", "18 010.20"]


def test_a_page_break_leaves_the_table_whole():
    table = tidied(
        "Method|Best\nGA|11.1\nISSN 1819-6608\nTable 2 (continued)\nMethod|Best\nDE|12.2"
    )
    assert table.rows == ["GA", "DE"]


@pytest.mark.parametrize("between", ["Table 3: Other results", "Method|Loss|Emission"])
def test_two_tables_are_refused(between):
    with pytest.raises(InputError, match="two tables"):
        tidied(f"Method|Best|Mean\nGA|11.1|12.2\n{between}\nGA|21.1|22.2")


def test_among_methods_only_a_plain_summary_is_no_result():
    names = ["Rank-based DE", "Mean PSO", "Time-varying PSO", "Average", "Saving (%)"]
    table = tidied("Method|Best\n" + "\n".join(f"{name}|11.1" for name in names))
    assert roles_of(table).rows == ["result", "result", "result", "unused", "unused"]
