"""Latitudes and longitudes in every usual spelling, and flags that may not contradict a header."""

import pytest
from numpy.testing import assert_allclose

import perigame as pg
from tests.files.outlines.test_formats import read

pytestmark = pytest.mark.filterwarnings("error")

CORNERS = [
    ((47, 18, 3.6), (8, 6, 7.2)),
    ((47, 18, 3.6), (8, 6, 25.2)),
    ((47, 18, 14.4), (8, 6, 14.4)),
]
LONLAT = [[8.102, 47.301], [8.107, 47.301], [8.104, 47.304]]


def table(header, template):
    """In `template`, a, b and c are the latitude's parts, B its decimal minutes and A all of it.

    The longitude's are x, y, z, Y and X.
    """
    lines = [header] * bool(header)
    for (a, b, c), (x, y, z) in CORNERS:
        decimal = {
            "A": a + b / 60 + c / 3600,
            "B": b + c / 60,
            "X": x + y / 60 + z / 3600,
            "Y": y + z / 60,
        }
        rounded = {key: round(value, 6) for key, value in decimal.items()}
        lines.append(template.format(a=a, b=b, c=c, x=x, y=y, z=z, **rounded))
    return "\n".join(lines) + "\n"


def corners(text, **options):
    site = read(text, "f.csv", **options)
    return site.to_lonlat(site.outline[0])


NORTH_EAST = [
    ("lat,lon", "{a}°{b}'{c}\"N,{x}°{y:02}'{z:04}\"E"),
    ("lat,lon", '"{a}° {b}\' {c}"" N","{x}° {y}\' {z}"" E"'),
    ("lat;lon", "N {a}º {b}\u2032 {c}\u2033;E {x}º {y}\u2019 {z}\u201d"),
    ("lat,lon", "{a}°{b}'{c}'',{x}°{y}'{z}''"),
    ("lat,lon", "{a} {b} {c} n,{x} {y} {z} e"),
    ("lat,lon", "{a}:{b}:{c},+{x}:{y}:{z}"),
    ("lat,lon", "{a}d{b}m{c}s,{x}d {y}m {z}s E"),
    ("lat,lon", "{a}-{b}-{c}N,{x:03}-{y:02}-{z}E"),
    ("lat,lon", "{a} deg {b}' {c}\" North,{x} deg {y}' {z}\" East"),
    ("lat,lon", "N{a}\u00a0{B},E{x:03}\u00a0{Y:06.3f}"),
    ("lat,lon", "{a}{b:02}{c:04.1f}N,{x:03}{y:02}{z:04.1f}E"),
    ("lat,ns,lon,ew", "{a}{B:06.3f},N,{x:03}{Y:06.3f},E"),
    ("Latitude (D M S),Longitude (D M S)", "{a} {b} {c},{x} {y} {z}"),
    ("Lat (°'\"),Lon (°'\")", "{a} {b} {c},{x} {y} {z}"),
    ("Latitude (N/S),Longitude (E/W)", "{A},{X}"),
    ("latitude (degrees_north),longitude (degrees_east)", "{A},{X}"),
    ("LatD,LatM,LatS,NS,LonD,LonM,LonS,EW", "{a},{b},{c},N,{x},{y},{z},E"),
    ("lat,min,sec,lon,min,sec", "{a},{b},{c},{x},{y},{z}"),
    ("Lat °,Lat ',Lon °,Lon '", "{a},{B},{x},{Y}"),
    ("Longitude (deg),Latitude (deg),Longitude (min),Latitude (min)", "{x},{a},{Y},{B}"),
    ("latdeg,latmin,londeg,lonmin", "{a}.0,{B},{x}.0,{Y}"),
    ("lat_d,lat_m,lon_d,lon_m", "{a:.1E},{B:E},{x:.1E},{Y:E}"),
    ("x,y", "{a}°{B}'N,{x}°{Y}'E"),
    ("", "{a}°{b}'{c}\"N {x}°{y}'{z}\"E"),
    ("", "{x} {y} {z} E, {a} {b} {c} N"),
    ("", "{A}N,{X}E"),
    ("", "{a} {B} N {x} {Y} E"),
    ("", "yard,N,{a},{b},{c},E,{x},{y},{z}"),
]
SOUTH_WEST = [
    ("lat,lon", "{a}°{b}'{c}\"S,{x}°{y}'{z}\"W"),
    ("lat,lon", "-{a}°{b}'{c}\",\u2212{x} {y} {z}"),
    ("lat,lon", "S{A},w {X}"),
    ("lat,lon", "{a} {b} {c} s,{x} {y} {z} w"),
    ("lat,lon", "{a}d{b}m{c}sS,{x}d{y}m{z}sW"),
    ("lat_S,lon_W", "{A},{X}"),
    ("South latitude,West longitude", "{A},{X}"),
    ("Lat (°S),Long [deg W]", "{a} {b} {c},{X}W"),
    ("lat_deg (S),lat_min,lon_deg (W),lon_min", "{a},{B},{x},{Y}"),
    ("lat_deg,lat_min,lon_deg,lon_min", "-{a},{B},-{x},{Y}"),
    ("GPSLatitude,GPSLatitudeRef,GPSLongitude,GPSLongitudeRef", "{A},South,{X},West"),
    ("lat,lon,N/S,E/W", "{A},{X},S,W"),
    ("lat,dir,lon,dir", "{A},S,{X},W"),
    ("lat_hem,lat_d,lat_m,lat_s,lon_hem,lon_d,lon_m,lon_s", "S,{a},{b},{c},W,{x},{y},{z}"),
    ("", "{A} S {X} W"),
]


@pytest.mark.parametrize(("header", "template"), NORTH_EAST + SOUTH_WEST)
def test_every_spelling_is_the_same_place(header, template):
    sign = 1 if (header, template) in NORTH_EAST else -1
    assert_allclose(sign * corners(table(header, template)), LONLAT, atol=1e-8)


def test_decimal_commas_and_less_than_a_degree_west():
    text = "lat;lon\n51°30,5';-0°07'30\"\n51°31';-0°07,5'\n51°31';0°1'\n"
    assert_allclose(
        corners(text), [[-0.125, 51.5 + 1 / 120], [-0.125, 51 + 31 / 60], [1 / 60, 51 + 31 / 60]]
    )


def test_a_local_grid_with_compass_letters_is_not_in_degrees():
    site = read("20N,10E\n20N,40E\n60N,10E\n", "f.csv")
    assert (site.unit, site.outline[0].tolist()) == ("plain", [[10, 20], [40, 20], [10, 60]])


@pytest.mark.parametrize(
    ("header", "template", "cause"),
    [
        ("lat,lon", "{X}E,{A}N", "line 2: .* is no longitude"),
        ("lat,lon", "-{A}N,{X}", "both a minus sign and N"),
        ("lat,lon", "{A} {b},{X}", "not a number or an angle"),
        ("lat,lon", "{a} 61,{X}", "not a number or an angle"),
        ("lat,lon", "{A}N,{X}O", "not a number or an angle"),
        ("lat,lon", "{a}{B:06.3f}N,{Y}E", "restore its leading zeros"),
        ("lat (S),lon", "{A}N,{X}", r"contradicts 'lat \(S\)'"),
        ("lat (W),lon", "{A},{X}", "cannot hold a latitude"),
        ("lat_deg,lat_min,lon_deg,lon_min", ",{B},{x},{Y}", "not a number or an angle"),
        ("lat,lat_ref,lon", "{A},?,{X}", "not a number or an angle"),
    ],
)
def test_a_doubtful_angle_is_refused(header, template, cause):
    with pytest.raises(pg.InputError, match=cause):
        corners(table(header, template))


@pytest.mark.parametrize(
    ("text", "column"),
    [
        (table("lat,lat_min,lon", "{A},{b},{X}"), "'lat_min'"),
        (table("lat,lon,side", "{A},{X},W"), "'side'"),
        ("lat,Minuten,lon\n47,5,8\n48,6,8\n48,7,9", "'Minuten'"),
        ("x,x_min,y\n47,5,8\n48,6,8\n48,7,9", "'x_min'"),
        ("zone,easting,northing\n32,700000,5\n32,700100,9\n33,300000,700", "'zone'"),
    ],
)
def test_a_column_that_may_be_part_of_a_coordinate_is_not_dropped_silently(text, column):
    with pytest.warns(UserWarning, match=f"the column {column} looks like part of a coordinate"):
        read(text, "f.csv")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (table("lat,min,sec,lon,min,sec", "{a},{b},{c},{x},{y}.{z:.0f},"), "longitude has fewer"),
        ("lat,NS,lon\n0.01,S,8\n0.02,,8.1\n0.03,,8", "line 3: its latitude has no compass letter"),
    ],
)
def test_a_part_that_is_missing_is_reported(text, cause):
    with pytest.warns(UserWarning, match=cause):
        read(text, "f.csv")


def test_other_columns_are_dropped_silently():
    text = table("lat,lon,alt (m),long name,duration (min),active", "{A},{X},5,a,7,N")
    assert_allclose(corners(text), LONLAT)


def test_a_minus_sign_under_west_is_west():
    with pytest.warns(UserWarning, match="negative too; it was read as W"):
        assert_allclose(-corners(table("lat (S),lon (W)", "{A},-{X}")), LONLAT)


@pytest.mark.parametrize(
    ("header", "template", "options"),
    [
        ("y,x", "{A},{X}", {"axes": "latlon"}),
        ("y,x", "{A},{X}", {"axes": "lonlat"}),
        ("POINT_Y,id,POINT_X", "{A},1,{X}", {"axes": "yx", "crs": 4326}),
        ("X,Y", "{X},{A}", {"axes": "lonlat"}),
    ],
)
def test_a_flag_that_can_agree_with_the_header_does(header, template, options):
    assert_allclose(corners(table(header, template), **options), LONLAT)


@pytest.mark.parametrize("axes", ["latlon", "yx"])
def test_a_flag_that_contradicts_the_header_is_refused_or_ignored(axes):
    with pytest.raises(pg.InputError, match="contradicts the headings x and y"):
        corners(table("x,y", "{A},{X}"), axes=axes)
    for text in (table("lon,lat", "{X},{A}"), table("", "{X}E {A}N")):
        with pytest.warns(UserWarning, match="--axes was ignored"):
            assert_allclose(corners(text, axes=axes), LONLAT)
