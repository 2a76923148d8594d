import pytest

from tests.browser.support import Server, open_browser


@pytest.fixture(scope="session")
def first_browser(tmp_path_factory):
    with open_browser(tmp_path_factory.mktemp("downloads")) as browser:
        yield browser


@pytest.fixture(scope="session")
def second_browser(tmp_path_factory):
    with open_browser(tmp_path_factory.mktemp("downloads")) as browser:
        yield browser


@pytest.fixture
def page(first_browser):
    yield first_browser
    first_browser.forget()


@pytest.fixture
def stranger(second_browser):
    """Another person's browser."""
    yield second_browser
    second_browser.forget()


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    """Shared by the tests that do it no harm. It does not solve the example."""
    shared = Server(tmp_path_factory.mktemp("server"))
    try:
        yield shared.start()
    finally:
        shared.kill()


@pytest.fixture
def start_server(tmp_path_factory):
    """Starts a server of the test's own, which it may kill and start again."""
    started = []

    def start(env=None, command=None):
        started.append(Server(tmp_path_factory.mktemp("server"), env, command))
        return started[-1].start()

    yield start
    for own in started:
        own.kill()
