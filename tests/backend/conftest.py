import pytest
from support.renderer import Renderer


@pytest.fixture
def renderer(validation_messages):
    with Renderer() as opened:
        yield opened
