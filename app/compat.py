"""Every use of a library's private names. Each has a test that fails when the library changes.

The browser's side of this is `assets/scripts/compat.js`.
"""

from typing import Any


def route_first(server: Any, routes: list[tuple[Any, ...]]) -> None:
    """Bokeh's server takes further routes only after its own, and only under its prefix."""
    server._tornado.add_handlers(".*", routes)


class KernelRecorder:
    """From now on, keeps numba's LLVM code as it is before it is fitted to this processor.

    It also notes the kernels that Python calls. One from numba's cache has no such code.
    """

    def __init__(self) -> None:
        from numba.core.codegen import CPUCodeLibrary
        from numba.core.dispatcher import Dispatcher

        self.called: set[Any] = set()
        self._modules: dict[Any, list[str]] = {}
        add, call = CPUCodeLibrary.add_llvm_module, Dispatcher.__call__

        def keep(library: Any, module: Any) -> None:
            self._modules.setdefault(library, []).append(str(module))
            add(library, module)

        def note(kernel: Any, *arguments: Any, **keywords: Any) -> Any:
            self.called.add(kernel)
            return call(kernel, *arguments, **keywords)

        CPUCodeLibrary.add_llvm_module, Dispatcher.__call__ = keep, note

    def code(self, kernel: Any, signature: Any) -> tuple[str, list[str]]:
        """Its symbol, and its modules with those of all that it calls, but for numba's runtime."""
        compiled = kernel.overloads[signature.args]
        libraries = [compiled.library]
        for library in libraries:
            linked = dict.fromkeys(library._linking_libraries)
            libraries += [each for each in linked if each.name != "nrt" and each not in libraries]
        modules = [module for each in libraries for module in self._modules.get(each, ())]
        return compiled.fndesc.llvm_func_name, modules
