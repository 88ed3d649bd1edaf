import pytest

from tests.files.importing.samples import imported, lengths, preview


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("from;to;length\r\nA;B;1250,5\r\n", "utf-8-sig"),
        ("sep=|\nfrom|to|length\nA|B|1 250,5\n", "utf-8"),
        ('From,To,Length (m)\n\nA,B,"1,250.5"\n,,\n', "utf-16"),
        ("FROM\tTO\tLENGTH [km]\nA\tB\t1,2505\n", "utf-16-le"),
        ("Level 3, as planned\n\nFrom node  To node\tlength_m\nA  B\t1250.5\n".replace("  ", "\t"), "utf-8"),
        ("from   to   length\n  A    B   1250.5  \n", "utf-8"),
        ("from to length\n---- -- ------\nA B 1250.5\nTotal - 1250.5\n", "utf-8"),
        ("from,to,length\nA\u200b,B\0,1250.5\n", "utf-8"),
        ("from;to;length\n;;ft\nA;B;4102.69\n", "utf-8"),
        ('from, to, length\n"A", "B", "1250.5 m"', "utf-8"),
        ("Węzeł początkowy;Węzeł końcowy;Długość [m]\nA;B;1.250,5\n", "cp1250"),
        ("Von Knoten;Nach Knoten;Länge in m\nA;B;1'250.5\n", "cp1252"),
        ("Nodo inicial;Nodo final;Longitud\nA;B;1250,50\n", "cp1252"),
        ("from,to,length\nA,B,１２５０．５ ｍ\n", "utf-8"),
        ("起点,终点,长度（米）\nA,B,1250.5\n", "gbk"),
    ],
)
def test_files_as_people_save_them(csv, text, encoding):
    project = imported(csv(text, encoding))
    assert [(heading.source, heading.target) for heading in project.headings] == [("A", "B")]
    assert lengths(project) == [1250.5]


def test_aligned_text_with_empty_cells_and_names_of_two_words(csv):
    text = """DEVELOPMENT LIST

Heading       From node   To node    Length   Due   After
-----------   ---------   -------    ------   ---   -----
Main drift    Shaft       A           250.0
Tail gate     A           B           640.5         Main drift
Main gate     A           C           655.0   120
"""
    headings = imported(csv(text, name="mine.txt")).headings
    assert [(each.id, each.due, each.after) for each in headings[1:]] == [
        ("Tail gate", None, ("Main drift",)),
        ("Main gate", 120, ()),
    ]


def test_words_parted_by_spaces_are_not_read_under_the_wrong_headers(csv):
    result = preview(
        csv("leg type from to length dip\n1 2 11 2\n2 3 12 2\n3 4 13 2\n", name="legs.txt"), bad_rows="skip"
    )
    assert result.project is None


def test_a_note_of_several_lines_stays_one_cell(csv):
    assert imported(csv('from,to,length,notes\nA,B,200,"wet,\nsee drawing"\n')).headings[0].notes == "wet,\nsee drawing"
