import pytest

from mineplanner.files.importing.encoding import likely_encodings
from tests.files.importing.samples import asked_options, imported, notes_text, preview, written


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
    assert asked_options(preview(path)) == {"encoding"}
    assert "'КЛЕН' in cp1251" in notes_text(preview(path), "question")
    assert imported(path, encoding="cp1251").headings[0].name == "КЛЕН"


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        ("Przekop główny", "cp1250"),
        ("Ściana żółta", "cp1250"),
        ("Chodnik łączący", "cp1250"),
        ("Upadowa mała", "cp1250"),
        ("Förderstrecke Süd", "cp1252"),
        ("Galería Peña", "cp1252"),
        ("回风巷", "gbk"),
        ("+730m轨道运输大巷", "gbk"),
        ("Главный квершлаг северного крыла", "cp1251"),
    ],
)
def test_an_old_code_page_is_guessed_and_reported(csv, name, encoding):
    result = preview(csv(f"id;name;from;to;length\n1;{name};A;B;10\n", encoding))
    assert result.project.headings[0].name == name
    assert "mine.csv is text in" in notes_text(result, "guessed")


def test_the_encoding_can_be_chosen(csv):
    path = csv("name;from;to;length\nToruń;A;B;10\n", "cp1250")
    assert imported(path, encoding="cp1250").headings[0].name == "Toruń"
    assert "line 2 is not text in UTF-8" in notes_text(preview(path, encoding="utf-8"), "error")


def test_a_stray_byte_in_utf_8_is_named_and_does_not_garble_the_rest(tmp_path):
    (tmp_path / "a.csv").write_bytes("name,from,to,length\nŻółta,A,B,1\n".encode() + b"S\xfcd,B,C,1\n")
    assert "line 3 is not text in UTF-8" in notes_text(preview(tmp_path / "a.csv"), "error")
