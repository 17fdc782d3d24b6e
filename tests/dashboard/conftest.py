from tests.support.browser import browser, page, server  # noqa: F401
from tests.support.workspaces import data_folder  # noqa: F401
