import pytest

from mineplanner.files.importing.text import guess_encoding


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1251", "Поле"),
        ("cp1251", "Верхний штрек №2,Орт"),
        ("cp1251", "Сбойка 12,ВЕНТ квершлаг"),
        ("gb18030", "主巷"),
        ("gb18030", "硐室"),
        ("gb18030", "运输大巷,回风巷,井底车场"),
        ("cp1250", "Chodnik główny,Przecinka ścianowa"),
        ("cp1252", "Förderstrecke,Straße"),
    ],
)
def test_a_few_names_are_enough_to_tell_the_code_page(encoding, names):
    assert guess_encoding(f"id,name\nH1,{names}\n".encode(encoding)) == encoding
