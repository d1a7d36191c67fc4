import pytest

from eldlab import InputError
from forms import BODY, FIGURES, HEADER, figures


@pytest.mark.parametrize(
    ("encoding", "name"), [("gbk", "一号机组"), ("cp1251", "Блок первый"), ("cp1252", "Unité")]
)
def test_a_code_page_is_named_and_can_be_overridden(encoding, name, read):
    content = (HEADER + BODY.replace("A", name)).encode(encoding)
    assert "is taken to be in the code page" in " ".join(read(content).notes)
    assert read(content, encoding=encoding).units[0].name == name


def test_an_unknown_code_page_is_refused(read):
    with pytest.raises(InputError, match="cannot be read as 'klingon'"):
        read(HEADER + BODY, encoding="klingon")


@pytest.mark.parametrize("title", ["Table fleet (units, year);", "zones = [30 40]"])
def test_a_table_is_not_taken_for_a_script_by_its_title(title, read):
    assert figures(read(f"{title}\n{HEADER}{BODY}", "u.csv")) == FIGURES
