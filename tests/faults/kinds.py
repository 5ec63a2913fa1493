"""The faults that can be planted in a file, and the code of a function with one of them."""

import ast
import copy
from types import CodeType

OPPOSITES = {"all": "any", "any": "all", "min": "max", "max": "min"}
WRAPPERS = {"abs", "rounded_up", "nextafter", "positive_part", "tame", "_tame", "_tame_columns"}
WRAPPERS |= {"_up", "_above"}
METHODS = {"copy", "clip", "upper"}
NEGATED = {ast.Lt: ast.GtE, ast.LtE: ast.Gt, ast.Gt: ast.LtE, ast.GtE: ast.Lt}
NEAR_MISSES = {ast.Lt: ast.LtE, ast.LtE: ast.Lt, ast.Gt: ast.GtE, ast.GtE: ast.Gt}
NEAR_MISSES |= {ast.Eq: ast.NotEq, ast.NotEq: ast.Eq, ast.Add: ast.Sub, ast.Sub: ast.Add}
NEAR_MISSES |= {ast.Mult: ast.Div, ast.Div: ast.Mult, ast.And: ast.Or, ast.Or: ast.And}


def without_an_operand(node):
    """What would stand in place of this `node`, had its author forgotten a term or a condition."""
    match node:
        case ast.BinOp(left, ast.Div(), _):
            yield left
        case ast.BinOp(left, op, right) if not isinstance(op, ast.MatMult | ast.Pow):
            yield from (left, right)
        case ast.BoolOp(op, values):
            for i in range(len(values)):
                rest = values[:i] + values[i + 1 :]
                yield ast.BoolOp(op, rest) if len(rest) > 1 else rest[0]
        case ast.IfExp(_, body, orelse):
            yield from (body, orelse)


def without_a_step(node):
    """The same for a statement or a call; or with the opposite call."""
    match node:
        case ast.If(_, body, orelse):
            yield ast.If(ast.Constant(value=False), body, orelse)
        case ast.Expr(ast.Call() | ast.Yield()) | ast.AugAssign() | ast.Assign([ast.Subscript()]):
            yield ast.Pass()
        case ast.Attribute(value, "T"):
            yield value
        case ast.Attribute(value, name) if name in OPPOSITES:
            yield ast.Attribute(value, OPPOSITES[name], ast.Load())
        case ast.Call(ast.Name(name) | ast.Attribute(_, name), [first, *_]) if name in WRAPPERS:
            yield first
        case ast.Call(ast.Attribute(value, name)) if name in METHODS:
            yield value


def without_a_case(node):
    """The same for a loop's first or last item, and for a ball that straddles a bound."""
    match node:
        case ast.For() | ast.comprehension():
            for part in ("1:", ":-1"):
                shorter = copy.copy(node)
                shorter.iter = expression(f"list({ast.unparse(node.iter)})[{part}]")
                yield shorter
        case ast.Call(ast.Name("all" | "any" as name), [items]):
            yield expression(f"{name}(list({ast.unparse(items)})[:1])")
        case ast.Call(ast.Name("min" | "max"), [_, _, *_] as items):
            yield from (items[0], items[-1])
        case ast.UnaryOp(ast.Not(), ast.Compare(left, [op], right)) if type(op) in NEGATED:
            yield ast.Compare(left, [NEGATED[type(op)]()], right)


def with_a_slip(node):
    """Another operator or another whole number, as mutmut would put in an undecorated function."""
    match node:
        case ast.Compare(left, [op], right) if type(op) in NEAR_MISSES:
            yield ast.Compare(left, [NEAR_MISSES[type(op)]()], right)
        case ast.BinOp(left, op, right) if type(op) in NEAR_MISSES:
            yield ast.BinOp(left, NEAR_MISSES[type(op)](), right)
        case ast.BoolOp(op, values):
            yield ast.BoolOp(NEAR_MISSES[type(op)](), values)
        case ast.UnaryOp(ast.Not() | ast.USub(), operand):
            yield operand
        case ast.Constant(bool(value)):
            yield ast.Constant(not value)
        case ast.Constant(int(value)):
            yield ast.Constant(value + 1)


def expression(text):
    return ast.parse(text, mode="eval").body


def functions(tree):
    for node in tree.body:
        if isinstance(node, ast.FunctionDef):
            yield node.name, node
        elif isinstance(node, ast.ClassDef):
            yield from ((f"{node.name}.{name}", method) for name, method in functions(node))


def body_nodes(function):
    return [node for statement in function.body for node in ast.walk(statement)]


def faults(path):
    """For each: the function's name, the node's place in it, the node, and what replaces it."""
    for name, function in functions(ast.parse(path.read_text(encoding="utf-8"))):
        kinds = [without_an_operand, without_a_step, without_a_case]
        if function.decorator_list:
            kinds.append(with_a_slip)
        for place, node in enumerate(body_nodes(function)):
            for kind in kinds:
                yield from ((name, place, node, replacement) for replacement in kind(node))


def faulty_code(path, name, place, replacement):
    """That of the function of this `name`, with the `replacement` at this `place`."""
    tree = ast.parse(path.read_text(encoding="utf-8"))
    target = body_nodes(dict(functions(tree))[name])[place]

    class Replace(ast.NodeTransformer):
        def visit(self, node):
            return copy.deepcopy(replacement) if node is target else self.generic_visit(node)

    code = compile(ast.fix_missing_locations(Replace().visit(tree)), str(path), "exec")
    for part in name.split("."):
        code = next(c for c in code.co_consts if isinstance(c, CodeType) and c.co_name == part)
    return code
