import io
import json
import zipfile

from playwright.sync_api import expect

from tests.support.browser import settle, visitor
from tests.support.weather import FAULTS, box, drawn


def upload(page, name, data):
    file = {"name": name, "mimeType": "text/plain", "buffer": data}
    page.locator(".st-key-import_file input").set_input_files(file)


def test_doubts_and_empty_bulletins_are_shown(browser, server):
    with visitor(browser, server, "importing") as page:
        upload(page, "far.geojson", json.dumps(drawn([box(10)], name="Gust")).encode())
        expect(page.get_by_role("alert").filter(has_text="no flight passes near")).to_contain_text("Gust")
        settle(page)
        upload(page, "near.geojson", json.dumps(drawn([box(-80)], name="Cell")).encode())
        expect(page.locator('[data-figure="Fronts"] b')).to_have_text("2")  # the files are one history
        for name in ("far.geojson", "near.geojson"):
            page.get_by_role("button", name=f"Remove {name}").click()
            settle(page)
        upload(page, "none.json", (FAULTS / "sigmet-none" / "none.json").read_bytes())
        expect(page.get_by_text("so there are no fronts")).to_be_visible()
        expect(page.get_by_text("reports no storms")).to_be_visible()


def test_text_and_kmz_are_taken_and_a_taf_is_named(browser, server):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        archive.write(FAULTS / "weather-kml" / "storm.kml", "doc.kml")
        archive.writestr("files/icon.png", b"\x89PNG\0")
    text = b"ZNY1 CWA 081800\nZNY CWA 101 VALID UNTIL 082000\nFROM 20N ETX-SAX-RBV-20N ETX\nAREA TS MOV LTL."
    with visitor(browser, server, "importing") as page:
        upload(page, "taf.txt", b"TAF KJFK 081341Z 0814/0918 05006KT P6SM BKN018")
        expect(page.get_by_text("taf.txt is a TAF")).to_be_visible()
        page.get_by_role("button", name="Remove taf.txt").click()
        for count, (name, data) in enumerate((("cwa.txt", text), ("storm.kmz", packed.getvalue())), 1):
            settle(page)
            upload(page, name, data)
            expect(page.locator('[data-figure="Fronts"] b')).to_have_text(str(count))
