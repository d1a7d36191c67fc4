import pytest

from eldlab import InputError
from eldlab.io.formats.pasted.markup import unmarked
from eldlab.io.formats.pasted.split import split_pasted
from eldlab.io.formats.reader import Reader
from eldlab.io.formats.text import reading_only


def cells(text):
    return [line for line in split_pasted(text).lines if any(line)]


@pytest.mark.parametrize(
    ("marked", "text"),
    [
        ("<b>SD</b> (\\$/h)", "SD ($/h)"),
        ("**17963.83**", "17963.83"),
        (r"\textcolor{red}{\textbf{17{,}963.83}}", "17,963.83"),
        (r"$P_{g_{11}}$", "P_g_11"),
        (r"$\theta$-PSO~\cite{key}", "θ-PSO [key]"),
        (r"17970 $\pm$ 3", "17970 ± 3"),
        ("Best ($/h) and mean ($/h)", "Best ($/h) and mean ($/h)"),
        ("17963.83²", "17963.83^2"),
        ("<script>x</script>", "<script>x</script>"),
    ],
)
def test_a_cell_loses_its_markup_and_nothing_else(marked, text):
    assert unmarked(marked) == text


@pytest.mark.parametrize(
    "text",
    [
        "Method\tBest\nGA [1]\t17975.34\n",
        "Method,Best\nGA [1],17975.34\n",
        "Method;Best\nGA [1];17975.34\n",
        "| Method | Best |\n| GA [1] | **17975.34** |\n",
        "<table><tr><th>Method<th>Best<tr><td>GA <a href=x>[1]</a><td>17975.34</table>",
        "\\begin{tabular}{|l|p{2cm}|}\\hline Method & Best \\\\ % note\nGA \\cite{1} & 17975.34\n"
        "\\end{tabular}",
    ],
)
def test_each_form_gives_the_same_cells(text):
    assert cells(text) == [["Method", "Best"], ["GA [1]", "17975.34"]]


@pytest.mark.parametrize(
    "text",
    ["Method Cost\nGA 17,975.34\n", "Method Cost, $/h\nGA 17,975.34\nDE 17,980.1", "U P\nP1 6,32"],
)
def test_a_comma_within_a_figure_parts_no_cells(text):
    assert split_pasted(text).form == "spaces"


@pytest.mark.parametrize(
    "text",
    [
        "<tr><th rowspan=2>Method<th colspan=2>Cost<tr><th>Best<th>Mean<tr><td>GA<td colspan=2>12",
        "\\multirow{2}{*}{Method} & \\multicolumn{2}{c}{Cost} \\\\ \\cmidrule(lr){2-3}\n"
        " & Best & Mean \\\\ GA & \\multicolumn{2}{c}{12} \\\\",
    ],
)
def test_a_heading_stands_in_each_cell_that_it_spans_and_a_figure_in_one(text):
    assert cells(text) == [["Method", "Cost", "Cost"], ["Method", "Best", "Mean"], ["GA", "12", ""]]


def test_the_words_around_a_table_are_lines_of_one_cell():
    text = "<style>td {}</style><p>Table 1</p><table><tr><td>GA<td>12</table><p>At 850 MW</p>"
    assert cells(text) == [["Table 1"], ["GA", "12"], ["At 850 MW"]]


@pytest.mark.parametrize(
    "text",
    ["<tr><td colspan=999999 rowspan=999999>1", "1\t" * 600 + "\n1.5\t2" * 600, "1" * 2_000_001],
)
def test_a_huge_table_is_refused(text):
    with pytest.raises(InputError, match="the limit is"):
        split_pasted(text)


def test_html_that_is_never_closed_is_refused():
    with pytest.raises(InputError, match="HTML is broken"):
        split_pasted("<tr><td>GA<td>12<!-- <tr><td>DE<td>13")


def test_while_uploads_are_read_the_disk_is_not(write):
    write("t.txt", "on\tdisk\n1.5\t2\n")
    write("other.txt", "on\tdisk\n1.5\t2\n")
    with reading_only({"t.txt": b"up\tloaded\n1.5\t2\n"}):
        assert Reader().pasted("t.txt").lines[0] == ["up", "loaded"]
        with pytest.raises(InputError, match="not uploaded"):
            Reader().pasted("other.txt")
