import pytest

from mineplanner.files.importing.text import likely_encodings
from tests.importing.samples import asked, imported, preview, said, written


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
        ("cp1251", "ЛАВА,УКЛОН"),
        ("cp1251", "северный"),
        ("cp1251", "СЕВЕР,ВОСТОК"),
        ("cp1253", "Βόρεια"),
        ("cp850", "Förderstrecke"),
        ("cp866", "Откаточный штрек"),
        ("koi8_r", "Откаточный штрек"),
        ("cp932", "坑道"),
        ("cp932", "ベルト斜坑,連絡"),
        ("big5", "運輸巷道"),
        ("cp949", "운반갱도"),
        ("cp1253", "Κύρια στοά"),
        ("cp1254", "Ana galeri girişi,Başyukarı"),
        ("cp852", "Chodnik główny,Przecinka ścianowa"),
    ],
)
def test_a_few_names_are_enough_to_tell_the_code_page(encoding, names):
    assert likely_encodings(f"id,name\nH1,{names}\n".encode(encoding)) == [encoding]


def test_bytes_that_spell_something_in_several_scripts_are_asked_about(tmp_path):
    path = written(tmp_path / "a.csv", "name,from,to,length\nКЛЕН,A,B,200\n", "cp1251")
    assert asked(preview(path)) == {"encoding"}
    assert "'КЛЕН' in cp1251" in said(preview(path), "question")
    assert imported(path, encoding="cp1251").headings[0].name == "КЛЕН"
