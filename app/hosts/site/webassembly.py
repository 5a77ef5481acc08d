"""Turns numba's LLVM code into one WebAssembly library. `stand_ins/numba` calls it."""

import json
import re
import subprocess
import sys
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import llvmlite.binding as llvm
from numba import types
from numba.np.numpy_support import as_dtype

from ...compat import KernelRecorder
from .stand_ins.numba.layouts import Layout, element

_TRIPLE = "wasm32-unknown-emscripten"
_FEATURES = "+simd128,+bulk-memory,+nontrapping-fptoint,+sign-ext,+mutable-globals"
_LINK = "-shared --experimental-pic --import-memory --unresolved-symbols=import-dynamic"
_FOR_PYTHON = re.compile(r'^define [^\n]*@"?(_ZN7cpython|cfunc\.)', re.MULTILINE)
_ADDRESS = "numba.dynamic.globals"  # an address in this process
_RELEASE = "define void @release(ptr %block) {\n call void @NRT_decref(ptr %block)\n ret void\n}"


def write_library(recorder: KernelRecorder, folder: Path) -> None:
    """kernels.so, and kernels.json with each kernel's entries: [name, arguments, result]."""
    table: dict[str, list[tuple[str, Layout, Layout]]] = {}
    objects = [_compiled(_parsed(_runtime() + _RELEASE), "release")]
    for name, kernel in sorted(_named(recorder.called).items()):
        for signature in sorted(kernel.nopython_signatures, key=str):
            if any(isinstance(each, types.Literal) for each in signature.args):
                continue  # only another kernel calls it so
            entry = f"kernel_{len(objects)}"
            objects.append(_compiled(_linked(entry, *recorder.code(kernel, signature)), entry))
            layouts = _layout(types.Tuple(signature.args)), _layout(signature.return_type)
            table.setdefault(name, []).append((entry, *layouts))
    with TemporaryDirectory() as scratch:
        paths = [Path(scratch, f"{number}.o") for number in range(len(objects))]
        for path, content in zip(paths, objects, strict=True):
            path.write_bytes(content)
        linker = sys.executable, "-m", "ziglang", "wasm-ld", *_LINK.split(), "--export-dynamic"
        subprocess.run([*linker, "--strip-debug", "-o", folder / "kernels.so", *paths], check=True)
    (folder / "kernels.json").write_text(json.dumps(table))


def _named(kernels: set[Any]) -> dict[str, Any]:
    named = {f"{each.py_func.__module__}.{each.py_func.__qualname__}": each for each in kernels}
    if len(named) < len(kernels):
        raise NotImplementedError("The site tells kernels by their names, and two have the same.")
    return named


def _layout(kind: Any) -> Layout:
    match kind:
        case types.Array():
            return ["array", element(as_dtype(kind.dtype)), kind.ndim, kind.layout]
        case types.BaseTuple():
            return ["tuple", [_layout(each) for each in kind]]
        case types.NoneType():
            return ["none"]
        case types.Record():
            return ["record", element(as_dtype(kind))]
        case types.Integer() | types.Float() | types.Boolean():
            return ["number", element(as_dtype(types.unliteral(kind)))]
    raise NotImplementedError(f"The site cannot pass a {kind} to a kernel, or back.")


@cache
def _machine() -> Any:
    llvm.initialize_all_targets()
    llvm.initialize_all_asmprinters()
    return llvm.Target.from_triple(_TRIPLE).create_target_machine(
        cpu="generic", features=_FEATURES, opt=3, reloc="pic", codemodel="small"
    )


def _runtime() -> str:
    return Path(__file__).with_name("runtime.ll").read_text(encoding="utf-8")


def _parsed(code: str) -> Any:
    target = f'target datalayout = "{_machine().target_data}"\ntarget triple = "{_TRIPLE}"\n'
    return llvm.parse_assembly(target + code)


def _retargeted(code: str) -> Any:
    code = re.sub(r"^target (datalayout|triple).*", "", code, flags=re.MULTILINE)
    # A pointer has four bytes there, and so has the alignment of whatever holds one.
    code = re.sub(r"((?:load|store) (?:ptr|\{|\[).*), align 8", r"\1, align 4", code)
    code, products = re.subn(
        r"= mul i128 (\S+), (\S+)", r"= call i128 @wide_product(i128 \1, i128 \2)", code
    )
    module = _parsed(code + "\ndeclare i128 @wide_product(i128, i128)" * bool(products))
    for function in module.functions:
        if not function.is_declaration and function.linkage == llvm.Linkage.external:
            function.linkage = "weak_odr"  # several modules may define it
    return module


def _linked(entry: str, symbol: str, modules: list[str]) -> Any:
    whole = _parsed(_runtime())
    for code in modules:
        if not _FOR_PYTHON.search(code):
            whole.link_in(_retargeted(code))
    kinds = [str(each.type) for each in whole.get_function(symbol).arguments]
    whole.link_in(_parsed("\n".join(_entry(entry, symbol, kinds[2:]))))
    return whole


def _entry(name: str, symbol: str, kinds: list[str]) -> Iterator[str]:
    """A function that reads each of numba's flattened arguments from a word of 64 bits."""
    yield f'declare i32 @"{symbol}"({", ".join(["ptr", "ptr", *kinds])})'
    yield f"define i32 @{name}(ptr %words, ptr %result, ptr %exception) {{"
    for at, kind in enumerate(kinds):
        yield f"%at{at} = getelementptr i64, ptr %words, i32 {at}"
        yield f"%value{at} = load {kind}, ptr %at{at}, align 1"
    values = "".join(f", {kind} %value{at}" for at, kind in enumerate(kinds))
    yield f'%status = call i32 @"{symbol}"(ptr %result, ptr %exception{values})'
    yield "ret i32 %status }"


def _compiled(module: Any, entry: str) -> bytes:
    for each in (*module.functions, *module.global_variables):
        if not each.is_declaration and each.name != entry and _ADDRESS not in each.name:
            each.linkage = "internal"
    tuning = llvm.create_pipeline_tuning_options(speed_level=3)
    tuning.loop_vectorization = True
    passes = llvm.create_pass_builder(_machine(), tuning)
    passes.getModulePassManager().run(module, passes)
    if any(_ADDRESS in each.name for each in module.global_variables):
        raise NotImplementedError("A kernel reads a large global array: pass it as an argument.")
    for each in module.functions:
        if each.is_declaration and each.name.startswith(("NRT_", "numba_", "Py")):
            raise NotImplementedError(f"A kernel needs {each.name}, which runtime.ll lacks.")
    return _machine().emit_object(module)
