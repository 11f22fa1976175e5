"""Every command's help can be read in 80 columns."""

import re

import pytest
from typer.main import get_command
from typer.testing import CliRunner

from gltex_vk._cli.app import app

COMMANDS = {name: command for name, command in get_command(app).commands.items() if name != "run"}


def help_of(*command):
    return CliRunner(env={"COLUMNS": "80"}).invoke(app, [*command, "--help"]).output


@pytest.mark.parametrize("name", COMMANDS)
def test_each_option_is_whole_explained_and_shows_no_python_type(name):
    text = help_of(name)
    assert max(map(len, text.splitlines())) <= 80 and not re.search(r"<\w.*>|[{…]", text)
    for option in COMMANDS[name].params:
        assert option.help, option.name
        assert all(flag in text for flag in option.opts if flag.startswith("-"))


def test_the_list_of_commands_has_whole_sentences():
    text = " ".join(help_of().split())
    assert all(
        " ".join(command.help.split("\n\n")[0].split()) in text for command in COMMANDS.values()
    )
