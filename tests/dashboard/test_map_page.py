"""The what-if loop, with the mouse."""

from playwright.sync_api import expect

from tests.support.browser import figure, map_answered, open_sample, pixel_of, run


def draw(page, tool, places):
    page.get_by_role("button", name=tool).click()
    for place in places[:-1]:
        page.mouse.click(*pixel_of(page, *place))
    page.mouse.dblclick(*pixel_of(page, *places[-1]))
    map_answered(page)


def test_a_front_drawn_with_the_mouse_changes_the_result(page):
    open_sample(page, "southwest")
    before = run(page)
    draw(page, "Draw a line of weather", [(-114.5, 38.5), (-112, 37.5)])
    expect(page.get_by_text("The scenario has changed since this plan")).to_be_visible()
    assert run(page) > before
    expect(page.locator(".map")).to_have_attribute("data-rerouted", f"{figure(page, 'Rerouted'):.0f}")
