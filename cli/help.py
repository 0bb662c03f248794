"""The help page of a command."""

from types import ModuleType
from typing import Any

from typer.core import TyperArgument, TyperCommand


def epilog(name: str, module: ModuleType) -> str:
    """Each paragraph is wrapped anew, unless it starts with a backspace."""
    return f"\b\nExample:\n  routeproof {name} {module.EXAMPLE}\n\n{module.NEXT}"


class PlainCommand(TyperCommand):
    """Shows arguments as we spell them, without the braces and Python types that Typer adds."""

    def collect_usage_pieces(self, ctx: Any) -> list[str]:
        return ["[OPTIONS]", *(str(each.metavar) for each in self.params if isinstance(each, TyperArgument))]

    def format_options(self, ctx: Any, formatter: Any) -> None:
        sections: dict[str, list[Any]] = {"Arguments": [], "Options": []}
        for each in self.get_params(ctx):
            if isinstance(each, TyperArgument):
                sections["Arguments"].append((each.metavar, each.help))
            else:
                sections["Options"].append(each.get_help_record(ctx))
        for title, rows in sections.items():
            if rows:
                with formatter.section(title):
                    formatter.write_dl(rows)
