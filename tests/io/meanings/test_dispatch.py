import pytest

from eldlab import InputError, load_system
from eldlab.io.formats.reader import Reader
from eldlab.io.meanings.dispatch import read_dispatch

SYSTEM = load_system("ieee3")


@pytest.mark.parametrize(
    "content",
    [
        "300.27,400.00,149.73",
        "300.27\n400.00\n149.73\n",
        "300,27\n400,00\n149,73\n",
        "P1;P2;P3;Total\n300,27;400,00;149,73;850,00",
        "1 2 3\n300.27 400.00 149.73",
        "Unit,MW\n3,149.73\n1,300.27\n2,400.00\nTotal,850",
        "Table 4\nUnit\tPmin\tOutput (MW)\tCost\nG1\t100\t300.27\t3087\n"
        "G2\t100\t400.00\t3767\nG3\t50\t149.73\t1379",
        "P = [300.27 400.00 149.73];",
        "300.27\r\n400.00\r\n149.73".encode("utf-16"),
    ],
)
def test_every_layout_gives_the_printed_digits(content, write):
    outputs = read_dispatch(Reader(), write("d.txt", content), SYSTEM)
    assert list(map(str, outputs)) == ["300.27", "400.00", "149.73"]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("300.27 400.00", "each of the 3 units"),
        ("1\n2\n3", "gives no outputs"),
        ("300.5 310.5\n400.5 390.5\n149.5 150.5", "head the outputs 'MW'"),
    ],
)
def test_a_doubtful_file_is_refused(content, message, write):
    with pytest.raises(InputError, match=message):
        read_dispatch(Reader(), write("d.txt", content), SYSTEM)
