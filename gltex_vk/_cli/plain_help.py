"""Help as plain text. Typer's own tables cut option names short in 80 columns."""

import re
from collections import defaultdict
from typing import Any

from typer.core import TyperCommand

# Typer names a value by its Python type.
_VALUE_NAMES = {"int": "N", "float": "NUMBER", "path": "FILE", "str": "TEXT"}


def _in_words(name: str) -> str:
    name = re.sub(r" <list\[\w+\]>", "", name)
    return re.sub(r"<(\S+?)( range)?>", lambda found: _VALUE_NAMES.get(found[1], found[1]), name)


class PlainCommand(TyperCommand):
    def get_short_help_str(self, limit: int = 0) -> str:
        """The whole first paragraph, which the list of commands then wraps."""
        return " ".join((self.help or "").partition("\n\n")[0].split())

    def collect_usage_pieces(self, ctx: Any) -> list[str]:
        return [
            re.sub(r"\{(.*?)\.*\}", r"\1", piece) for piece in super().collect_usage_pieces(ctx)
        ]

    def format_options(self, ctx: Any, formatter: Any) -> None:
        sections = defaultdict(list)
        for parameter in self.get_params(ctx):
            if record := parameter.get_help_record(ctx):
                title = getattr(parameter, "rich_help_panel", None)
                title = title or f"{parameter.param_type_name.title()}s"
                sections[title].append((_in_words(record[0]), record[1]))
        for title, records in sections.items():
            with formatter.section(title):
                formatter.write_dl(records)
