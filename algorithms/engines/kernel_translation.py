"""Rewrites a kernel as a Python function that answers exactly as its machine code would, or else raises.

It works with the numbers of `kernel_numbers.py`, and takes a `Run` first, which counts its steps and notes its writes.
Left aside the shortcuts that make it twice as fast:

    costs[node] = 2 * paid[node]      becomes      _run[costs, node] = _wrapped(2 * _plain(paid[node]))
"""

import ast
import inspect
import math
from collections.abc import Callable
from functools import cache
from typing import Any, cast

import numpy as np
from numba.core.extending import _Intrinsic

from .kernel_cache import source_of
from .kernel_numbers import PLAIN_TYPES, NotInterpreted, each_plain, inverted, plain, refuse_unsigned, wrapped

# Only calls that give the same bits either way, and change no array behind the back of the run.
_BUILTINS = {"abs", "bool", "divmod", "enumerate", "float", "int", "len", "max", "min", "range", "zip"}
_MODULES = {"heapq", "math"}
_METHODS = {"append", "copy", "pop", "random", "reshape", "view"}
_NUMPY = {"empty", "full", "ones", "zeros", "ceil", "floor", "isnan", "isinf", "int32", "int64", "float32", "float64"}
_AS_IN_MATH = {"sqrt": math.sqrt, "exp": math.exp, "log": math.log, "arcsinh": math.asinh}  # Numba calls C's too
_MAY_OVERFLOW = (ast.Add, ast.Sub, ast.Mult, ast.LShift)

_HELPERS = {
    **{"_plain": plain, "_each_plain": each_plain, "_wrapped": wrapped, "_inverted": inverted},
    **{"_type": type, "_float": float, "_record": np.void, "_converter": PLAIN_TYPES.get},
}
# What the rewriter writes. `X` stands for an expression of the kernel, and `_x` keeps its value for a moment.
_READ = "_x if (_convert := _converter(_type(_x := X))) is None else _convert(_x)"
_FIELD = "_plain(_x[{0!r}]) if _type(_x := X) is _record else _x.{0}"  # `label.cost` may mean `label['cost']`
_WRAP = "_x if _type(_x := X) is _float else _wrapped(_x)"
_SQUARE = "_wrapped((_x := X) * _x)"
_COUNT = "_run.steps_left -= {}\nif _run.steps_left < 0: _run.give_up()"


@cache
def translated(kernel: Any) -> Callable[..., Any]:
    """The kernel, and all that it calls, as Python."""
    if isinstance(kernel, _Intrinsic):
        if not hasattr(kernel, "in_python"):
            raise NotInterpreted(f"{kernel} has no Python form: make it with `primitive`, from engines/kernel.py")
        return cast(Callable[..., Any], kernel.in_python)
    function = kernel.py_func
    path, name = inspect.getfile(function), function.__qualname__
    if name not in _definitions(path) or function.__defaults__ or function.__kwdefaults__:
        raise NotInterpreted(f"{name} has default arguments, or is not at the top level of its file")
    if kernel.targetoptions.get("fastmath"):
        raise NotInterpreted(f"{name} lets the compiler reorder its arithmetic")
    rewriter, module = _Rewriter(function), ast.parse(_definitions(path)[name])
    exec(compile(ast.fix_missing_locations(rewriter.visit(module)), path, "exec"), rewriter.scope)
    return cast(Callable[..., Any], rewriter.scope[name])


@cache
def _definitions(path: str) -> dict[str, str]:
    """The text of each function of the file, without its decorators and at its own line numbers."""
    lines = source_of(path).decode().split("\n")
    functions = (node for node in ast.parse(source_of(path)).body if isinstance(node, ast.FunctionDef))
    return {f.name: "\n" * (f.lineno - 1) + "\n".join(lines[f.lineno - 1 : f.end_lineno]) for f in functions}


def _filled(template: str, value: ast.expr) -> ast.expr:
    filled = ast.parse(template, mode="eval").body
    walruses = (node for node in ast.walk(filled) if isinstance(node, ast.NamedExpr))
    next(node for node in walruses if node.target.id == "_x").value = value
    return filled


def _call(function: str, *arguments: ast.expr) -> ast.Call:
    return ast.Call(ast.Name(function, ast.Load()), [*arguments], [])


def _written(owner: ast.expr, index: ast.expr) -> ast.Subscript:
    return ast.Subscript(ast.Name("_run", ast.Load()), ast.Tuple([owner, index], ast.Load()), ast.Store())


class _Rewriter(ast.NodeTransformer):
    """Gathers in `scope` the globals that the rewritten function needs."""

    def __init__(self, function: Any) -> None:
        self.local, self.scope = set(function.__code__.co_varnames), dict[str, Any](_HELPERS)
        self.names = {name: value for name, value in function.__globals__.items() if name not in self.local}
        self.steps = 0  # of the function or loop that is being rewritten: one for each entry that it may read

    def _counted(self, body: list[ast.stmt]) -> list[ast.stmt]:
        outer, self.steps = self.steps, 1
        body = [*map(self.visit, body)]
        steps, self.steps = self.steps, outer
        return ast.parse(_COUNT.format(steps)).body + body

    def visit_FunctionDef(self, node: ast.FunctionDef) -> ast.stmt:
        node.args.args = [ast.arg("_run"), *(ast.arg(each.arg) for each in node.args.args)]
        node.body, node.returns = self._counted(node.body), None
        return node

    def visit_For(self, node: ast.For) -> ast.stmt:
        node.target, node.iter = self.visit(node.target), _call("_each_plain", self.visit(node.iter))
        node.body, node.orelse = self._counted(node.body), [*map(self.visit, node.orelse)]
        return node

    def visit_ListComp(self, node: ast.ListComp) -> ast.expr:
        """Python allows no `:=` in what a comprehension loops over, so that is worked out first and passed in."""
        loop = node.generators[0]
        items, loop.iter = _call("_each_plain", self.visit(loop.iter)), ast.Name("_items", ast.Load())
        function = cast(ast.Lambda, ast.parse("lambda _items: None", mode="eval").body)
        function.body = cast(ast.expr, self.generic_visit(node))
        return ast.Call(function, [items], [])

    def visit_While(self, node: ast.While) -> ast.stmt:
        node.test = self.visit(node.test)
        node.body, node.orelse = self._counted(node.body), [*map(self.visit, node.orelse)]
        return node

    def visit_Name(self, node: ast.Name) -> ast.expr:
        if node.id in self.names:
            self.scope[node.id] = plain(self.names[node.id])
        return node

    def visit_Constant(self, node: ast.Constant) -> ast.expr:
        return refuse_unsigned(node) if isinstance(node.value, int) and node.value >= 2**63 else node

    def visit_Subscript(self, node: ast.Subscript) -> ast.expr:
        self.steps += 1
        node.value, node.slice = self.visit(node.value), self.visit(node.slice)
        return _written(node.value, node.slice) if isinstance(node.ctx, ast.Store) else _filled(_READ, node)

    def visit_Attribute(self, node: ast.Attribute) -> ast.expr:
        owner = self.visit(node.value)
        if isinstance(node.ctx, ast.Store):
            return _written(owner, ast.Constant(node.attr))
        return node if self._module_of(owner) else _filled(_FIELD.format(node.attr), owner)

    def visit_AnnAssign(self, node: ast.AnnAssign) -> ast.stmt:
        return ast.Assign([self.visit(node.target)], self.visit(node.value)) if node.value else ast.Pass()

    def visit_AugAssign(self, node: ast.AugAssign) -> ast.stmt:
        """Never in place, which the run would not see. The place is worked out only once."""
        target, change = self.visit(node.target), self.visit(node.value)
        if isinstance(target, ast.Name):
            old: ast.expr = ast.Name(target.id, ast.Load())
        else:
            self.steps += 1
            pairs = zip(("_owner", "_index"), target.slice.elts, strict=True)
            owner, index = (ast.NamedExpr(ast.Name(name, ast.Store()), value) for name, value in pairs)
            old = _filled(_READ, ast.Subscript(owner, index, ast.Load()))
            target = _written(ast.Name("_owner", ast.Load()), ast.Name("_index", ast.Load()))
        return ast.copy_location(ast.Assign([target], _filled(_WRAP, _operation(old, node.op, change))), node)

    def visit_BinOp(self, node: ast.BinOp) -> ast.expr:
        result = self._unwrapped(node)
        return _filled(_WRAP, result) if isinstance(node.op, _MAY_OVERFLOW) else result

    def _unwrapped(self, node: ast.BinOp) -> ast.expr:
        """A run of sums and products needs wrapping only at its end."""
        chained = isinstance(node.op, _MAY_OVERFLOW)
        left, right = (
            self._unwrapped(each) if chained and isinstance(each, ast.BinOp) else self.visit(each)
            for each in (node.left, node.right)
        )
        return _operation(left, node.op, right)

    def visit_UnaryOp(self, node: ast.UnaryOp) -> ast.expr:
        node.operand = self.visit(node.operand)
        if isinstance(node.op, ast.USub) and not isinstance(node.operand, ast.Constant):
            return _filled(_WRAP, node)
        return _call("_inverted", node.operand) if isinstance(node.op, ast.Invert) else node

    def visit_Call(self, node: ast.Call) -> ast.expr:
        function, text = node.func, ast.unparse(node.func)
        node.args, node.keywords = [*map(self.visit, node.args)], [*map(self.visit, node.keywords)]
        self.steps += 1
        if isinstance(function, ast.Name) and self._may_call(function.id, node):
            return node
        if isinstance(function, ast.Attribute):
            module, owner = self._module_of(function.value), self.visit(function.value)
            if module == "numpy" and function.attr in _AS_IN_MATH:
                self.scope[f"_{function.attr}"] = _AS_IN_MATH[function.attr]
                return _call(f"_{function.attr}", *node.args)
            if module is None and function.attr in _METHODS:
                # A method belongs to NumPy's number, as in `np.float64(time).view(np.int64)`.
                made_plain = isinstance(owner, ast.Call) and getattr(owner.func, "id", None) == "_plain"
                function.value = owner.args[0] if made_plain else owner
                return _call("_plain", node)
            if module in _MODULES or (module == "numpy" and function.attr in _NUMPY):
                return _call("_plain", node)
        raise NotInterpreted(f"it calls {text} (line {node.lineno}), which engines/kernel_translation.py does not list")

    def _may_call(self, name: str, node: ast.Call) -> bool:
        callee = self.names.get(name)
        if hasattr(callee, "py_func") or isinstance(callee, _Intrinsic):
            self.scope[name] = translated(callee)
            node.args.insert(0, ast.Name("_run", ast.Load()))
            return True
        if isinstance(callee, type) and issubclass(callee, tuple):
            self.scope[name] = callee
            return True
        return callee is None and name in _BUILTINS and name not in self.local

    def _module_of(self, node: ast.expr) -> str | None:
        value = self.names.get(node.id) if isinstance(node, ast.Name) else None
        return value.__name__ if inspect.ismodule(value) else None


def _operation(left: ast.expr, operator: ast.operator, right: ast.expr) -> ast.expr:
    """Numba multiplies out a whole power, where Python calls `pow`, which can differ in the last bit."""
    if not isinstance(operator, ast.Pow) or (isinstance(left, ast.Constant) and isinstance(right, ast.Constant)):
        return ast.BinOp(left, operator, right)
    if isinstance(right, ast.Constant) and right.value == 2:
        return _filled(_SQUARE, left)
    raise NotInterpreted("it takes a power other than a square")
