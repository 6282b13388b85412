import pytest

import perigame as pg
from perigame.files.outlines.load import site_from_bytes

TRIANGLE = [[0, 0], [3000.5, 0], [0, -4000.25]]


def vertices(text, *feature):
    site = site_from_bytes(text.encode(), "f.csv", *feature)
    return sorted(site.perimeter.vertices.tolist())


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "text",
    [
        "0,0\n3000.5,0\n0,-4000.25",
        "0 0\n  3000.5   0\n0 -4000.25\n",
        "0;0\n3000,5;0\n0;-4000,25",
        "0 0\n3000,5 0\n0 -4000,25",
        "x;y\n0;0\n3.000,5;0\n0;\u22124 000,25",
        'x,y\n0,0\n"3,000.5",0\n0,"-4,000.25"',
        'x,y\n0,0\n"3000,5",0\n0,"-4000,25"',
        "# x y\n0 0\n# a comment\n3000.5 0\n0 -4000.25",
        "The x y survey\n\nPOINT_Y,z,POINT_X\n0,1,0\n,,\n0,2,3000.5\n-4000.25,3,0",
        "Fence survey\n0, 0\n3000.5, 0\n0, -4000.25\n",
        "a,0,0\nb,3000.5,0\nc,0,-4000.25",
        "name,x,y\n#1,0,0\n#2,3000.5,0\n#3,0,-4000.25",
        "#,x,y\n1,0,0\n2,3000.5,0\n3,0,-4000.25",
        "id,E,N\n1,0,0\n2,3000.5,0\n3,0,-4000.25\n1,0,0",
    ],
)
def test_tables_as_people_save_them(text):
    assert vertices(text) == sorted(TRIANGLE)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("0,0,7.5\n3000.5,0,8\n0,-4000.25,9", "columns 1 and 2"),
        ("1,0,0\n2,3000.5,0\n3,0,-4000.25", "columns 2 and 3"),
        ("across,up\n0,0\n3000.5,0\n0,-4000.25", "headings .* are not known"),
    ],
)
def test_a_guess_is_announced(text, cause):
    with pytest.warns(UserWarning, match=f"^f.csv: .*{cause}"):
        assert vertices(text) == sorted(TRIANGLE)


@pytest.mark.parametrize(
    "text",
    [
        "id,x,y\n7,0,0\n7,1,0\n7,0,1\n8,0,0\n8,3000.5,0\n8,0,-4000.25",
        "id,Field name,x,y\n1,a,0,0\n2,a,1,0\n3,a,0,1\n1,b,0,0\n2,b,3000.5,0\n3,b,0,-4000.25",
        "name,x,y\na,0,0\n,1,0\n,0,1\nb,0,0\n,3000.5,0\n,0,-4000.25",
        "name,x,y\na,0,0\nb,0,0\na,1,0\nb,3000.5,0\na,0,1\nb,0,-4000.25",
        "a,0,0\na,1,0\na,0,1\nb,0,0\nb,3000.5,0\nb,0,-4000.25",
    ],
)
def test_an_id_or_a_name_separates_outlines(text):
    assert vertices(text, 2) == sorted(TRIANGLE)
    with pytest.raises(pg.InputError, match="has 2 outlines"):
        vertices(text)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("x,y\n0,0\n3000,5,0\n0,1", "line 3: has 3 cells where 2 were expected"),
        ("0,5,0,5\n3,5,0,5\n0,5,4,5", "cannot tell which of the 4 columns"),
        ("x;y\n0;0\n1,5;0\n0;2.5", "line 4: '2.5' has a decimal point, but line 3: '1,5'"),
        (
            'x,y\n0,0\n"3,000",0\n0,"4,000"',
            "line 3: '3,000' may have a decimal mark or a thousands",
        ),
        ("x,y\n0,0\n1,\n0,1", "line 3: '' is not a number"),
        ("x,y\n0,0\n1,nan\n0,1", "line 3: 'nan' is not a number"),
        ("1.O,0\n5,0\n5,5\n0,5", "line 1: '1.O' is not a number"),
        ("lat,lon\n51°75'N,6\n", "write decimal degrees"),
        ("x,y,X\n0,0,0", "'x' and 'X' mean the same"),
        ("x (m),y (ft)\n0,0\n1,0\n0,1", "differ in unit"),
        ("x,y\n", "no rows"),
        ("x,y\n0,0\n#N/A,5\n1,0\n0,1", "line 3: '#N/A' is not a number"),
        ("id,x,y\n1,0,0\n2,4,0\n3,0,3\nTotal,4,3", "line 5: is a summary"),
        ("id,easting\n1,0\n2,4\n3,0", "a column for east, but none for north"),
        ("name,x,y\na,0,0\nA,9,0\na,9,9\na,0,9", "line 3: the outline 'A' has fewer than 3"),
    ],
)
def test_what_could_be_misread_is_refused(text, cause):
    with pytest.raises(pg.InputError, match=cause):
        vertices(text)
