from tests.support.browser import browser, page, server  # noqa: F401
