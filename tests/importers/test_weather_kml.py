"""Shapes that were drawn in Google Earth."""

import zipfile

import pytest

import holdshort
from holdshort import InputError, import_weather
from holdshort.files.reading.inputs import InputFile
from tests.support.weather import FAULTS, at, day, mentions

RING = "<LinearRing><coordinates>\n -90,38,0 -88, 38,0\n\t-88,40 -90,38,0 </coordinates></LinearRing>"
POLYGON = f"<Polygon><outerBoundaryIs>{RING}</outerBoundaryIs></Polygon>"
LINE = "<LineString><coordinates>-95,39 -95,42</coordinates></LineString>"
AREA = ((-90, 38), (-88, 38), (-88, 40))


def span(begin, end):
    return f"<TimeSpan><begin>2026-05-04T{begin}:00:00Z</begin><end>2026-05-04T{end}:00:00Z</end></TimeSpan>"


def kml(body):
    text = (
        f'<?xml version="1.0" encoding="UTF-8"?>\n<kml xmlns="http://earth.google.com/kml/2.1">{body}</kml>'
    )
    return import_weather(InputFile.of_bytes("storm.kml", text.encode()), day())


def test_one_front_from_kml_and_from_kmz(tmp_path):
    folder = FAULTS / "weather-kml"
    scenario = holdshort.import_flights(folder / "flights.csv").scenario
    (tmp_path / "saved").mkdir()
    for path, pictures in ((tmp_path / "bare.kmz", 0), (tmp_path / "saved" / "storm.kmz", 2)):
        with zipfile.ZipFile(path, "w") as archive:
            archive.write(folder / "storm.kml", "doc.kml")
            for number in range(pictures):
                archive.writestr(f"files/icon{number}.png", b"\x89PNG\0")
    for source in (folder / "storm.kml", tmp_path / "bare.kmz", path, tmp_path / "saved"):
        weather = import_weather(source, scenario, shift="none")
        (front,) = weather.fronts
        assert (front.name, front.area, front.severity) == ("Storm", ((-92, 30), (-90, 30), (-90, 32)), 1)
        assert f"{front.start:%m-%d %H} {front.until:%m-%d %H}" == "10-01 23 10-02 01"
        assert not mentions(weather.assumptions, "icon")


def test_folders_hand_down_their_times_and_a_multigeometry_gives_a_front_for_each_shape():
    weather = kml(
        f"<Document><Folder>{span(14, 18)}<Folder>"
        f"<Placemark><name>Orage é</name><MultiGeometry>{POLYGON}<MultiGeometry>{LINE}</MultiGeometry>"
        "<Point><coordinates>-89,39</coordinates></Point></MultiGeometry></Placemark>"
        f"<Placemark><name>Later</name>{span(20, 22)}<gx:drawOrder>1</gx:drawOrder>{RING}</Placemark>"
        "<Placemark><name>Pin</name><Point><coordinates>-89,39,0</coordinates></Point></Placemark>"
        "</Folder></Folder></Document>"
    )
    assert [(f.name, f.area or f.line, f.start, f.until) for f in weather.fronts] == [
        ("Orage é", AREA, at(14), at(18)),
        ("Orage é (2)", ((-95, 39), (-95, 42)), at(14), at(18)),
        ("Later", AREA, at(20), at(22)),
    ]


def test_no_times_are_warned_of_and_the_cameras_time_is_not_the_storms():
    weather = kml(f"<Placemark><LookAt>{span(14, 15)}</LookAt>{POLYGON}</Placemark>")
    assert weather.fronts[0].until > at(23) and mentions(weather.warnings, "placemark 1", "no times")


def test_a_time_stamp_lasts_an_hour_either_side():
    stamp = "<TimeStamp><when>2026-05-04T16:00:00Z</when></TimeStamp>"
    (front,) = kml(f"<Placemark>{stamp}{POLYGON}</Placemark>").fronts
    assert (front.start, front.until) == (at(15), at(17))


@pytest.mark.parametrize(
    "facts",
    [
        "<description><![CDATA[<p>Moving <b>east</b> at 25&nbsp;kt</p>]]></description>",
        '<ExtendedData><Data name="heading_deg"><value>90</value></Data><SchemaData>'
        '<SimpleData name="speed_kt">25</SimpleData></SchemaData></ExtendedData>',
        "<description><![CDATA[<table><tr><td>heading</td><td>90</td></tr>"
        "<tr><td>speed</td><td>25</td></tr></table>]]></description>",
    ],
)
def test_facts_come_from_the_description_or_the_extended_data(facts):
    (front,) = kml(f"<Placemark>{facts}{span(14, 18)}{POLYGON}</Placemark>").fronts
    assert (front.heading_deg, front.speed_kt) == (90, 25)


@pytest.mark.parametrize(
    ("beside", "inside", "said"),
    [
        ("<NetworkLink><Link><href>other.kml</href></Link></NetworkLink>", "", "network link"),
        ("<GroundOverlay/>", "", "image overlay"),
        ("<name>Cancelled</name>", "", "marked as cancelled"),
        ("", "<visibility>0</visibility>", "hidden"),
    ],
)
def test_what_may_not_be_as_meant_is_warned_of(beside, inside, said):
    weather = kml(f"<Folder>{beside}<Placemark>{inside}{span(14, 18)}{POLYGON}</Placemark></Folder>")
    assert len(weather.fronts) == 1 and mentions(weather.warnings, said)


@pytest.mark.parametrize(
    ("body", "said"),
    [
        ("<Placemark>", "line 2: this is not valid KML"),
        ("<GroundOverlay/>", "image overlay"),
        ("<Placemark><Point><coordinates>-89,39</coordinates></Point></Placemark>", "no lines or polygons"),
        ("<Placemark><Polygon/></Placemark>", "placemark 1"),
        ("<Folder>" * 2000 + "</Folder>" * 2000, "nested too deeply"),
    ],
    ids=lambda text: text[:20],
)
def test_a_file_with_no_weather_to_read_says_why(body, said):
    with pytest.raises(InputError, match=said):
        kml(body)


def test_entities_are_refused():
    text = b'<!DOCTYPE kml [<!ENTITY a "storm">]><kml><Placemark><name>&a;</name></Placemark></kml>'
    with pytest.raises(InputError, match="entities"):
        import_weather(InputFile.of_bytes("storm.kml", text), day())
