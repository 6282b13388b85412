"""The help of a command, with its arguments written as the manual writes them."""

from typing import Any

from typer.core import TyperCommand


class Command(TyperCommand):
    """Releases of Typer differ in how they decorate an argument: ``{FILE}``, ``FILE <path>``."""

    def collect_usage_pieces(self, ctx: Any) -> list[str]:
        names = (one.metavar if one.required else f"[{one.metavar}]" for one in self._arguments())
        return ["[OPTIONS]", *names]

    def format_options(self, ctx: Any, formatter: Any) -> None:
        arguments = self._arguments()
        options = (one for one in self.get_params(ctx) if one not in arguments)
        sections = {
            "Arguments": [(one.metavar, one.help or "") for one in arguments],
            "Options": [one.get_help_record(ctx) for one in options],
        }
        for title, rows in sections.items():
            if rows:
                with formatter.section(title):
                    formatter.write_dl(rows)

    def _arguments(self) -> list[Any]:
        return [one for one in self.params if one.param_type_name == "argument"]
