"""The help pages, and a slip that Typer lets pass."""

from types import ModuleType
from typing import Any

from typer.core import TyperArgument, TyperCommand, TyperGroup

JOBS = {
    "Solve": ("demo", "solve", "plot", "compile"),
    "Check a plan, a proof or a heuristic": ("check", "verify", "validate", "counterexample"),
    "Study uncertainty": ("simulate", "tradeoff", "saa", "dispatch", "saving"),
    "Make and convert files": ("generate", "convert", "export", "schema"),
}
_INPUTS = ("FILE", "PLAN", "FILE.py:NAME")


def epilog(name: str, module: ModuleType) -> str:
    """Each paragraph is wrapped anew, unless it starts with a backspace."""
    lines = [*([module.BEFORE] if hasattr(module, "BEFORE") else []), f"{name} {module.EXAMPLE}"]
    return "\b\nExample:\n" + "".join(f"  routeproof {line}\n" for line in lines) + f"\n{module.NEXT}"


class ByJob(TyperGroup):
    """Lists the commands under the jobs that they do."""

    def format_commands(self, ctx: Any, formatter: Any) -> None:
        width = max(map(len, self.commands))
        for job, names in JOBS.items():
            with formatter.section(job):
                formatter.write_dl([(name.ljust(width), self.commands[name].get_short_help_str(100)) for name in names])


class PlainCommand(TyperCommand):
    """Shows arguments as we spell them, without the braces and Python types that Typer adds."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        """Of two input files for one option, the second would silently replace the first."""
        given = self.make_parser(ctx).parse_args(args=list(args))[2]
        for each in given:
            is_one_file = each.metavar in _INPUTS and not each.multiple and not isinstance(each, TyperArgument)
            if is_one_file and given.count(each) > 1:
                hint = "; for distances and times, give --matrix and --times" * (each.name in ("matrix", "times"))
                ctx.fail(f"{each.opts[0]} takes one file, but is given twice{hint}.")
        return super().parse_args(ctx, args)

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
