"""Compiles a tree of kernels in one piece.

numba optimises every function together with all that it calls, and makes machine code of each. The search is a dozen
calls deep, so its innermost kernels would be compiled dozens of times, which takes minutes. Here those are only
translated, and the kernel that Python calls is optimised once with all of them. This leans on numba's internals.
"""

from types import SimpleNamespace
from typing import Any

from llvmlite.binding import Linkage, create_new_module_pass_manager
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler


class _InnerLibrary(JITCodeLibrary):
    codegen: Any = SimpleNamespace(set_env=lambda name, environment: None)  # there is no machine code to hand one to

    def _optimize_functions(self, module: Any) -> None:
        """Only what makes it quicker to link. The rest is done once it is a part of the outer kernel."""
        module.data_layout = self._codegen._data_layout
        for function in module.functions:
            if not function.is_declaration and b"alwaysinline" not in b" ".join(function.attributes):
                function.add_function_attribute("noinline")
        passes = create_new_module_pass_manager()
        passes.add_sroa_pass()
        passes.add_instruction_combine_pass()
        passes.add_simplify_cfg_pass()
        passes.run(module, self._codegen._pass_builder())

    def finalize(self) -> None:
        self._finalized = True

    def _get_module_for_linking(self) -> Any:
        """With all that it calls, each once."""
        libraries: list[Any] = [self]
        for library in libraries:
            if isinstance(library, _InnerLibrary):
                libraries += [one for one in dict.fromkeys(library._linking_libraries) if one not in libraries]
        module = self._final_module.clone()
        for library in libraries[1:]:
            if isinstance(library, _InnerLibrary):
                module.link_in(library._final_module, preserve=True)
        for library in libraries[1:]:  # numba's own come last, as the linker drops those that nothing calls yet
            if not isinstance(library, _InnerLibrary):
                module.link_in(library._get_module_for_linking(), preserve=True)
        _change_linkage(module, Linkage.external, Linkage.linkonce_odr)
        return module


class _OuterLibrary(JITCodeLibrary):
    def _optimize_final_module(self) -> None:
        """Where nothing outside can call a function, the optimiser may drop the arguments that it does not use.

        numba's first pass is left out: it serves to prune reference counts, of which these kernels have none.
        """
        _change_linkage(self._final_module, Linkage.linkonce_odr, Linkage.internal)
        passes, builder = self._codegen._module_pass_manager()
        passes.run(self._final_module, builder)


def _change_linkage(module: Any, old: Linkage, new: Linkage) -> None:
    for function in module.functions:
        if not function.is_declaration and function.linkage == old:
            function.linkage = new


class InnerCompiler(Compiler):
    def compile_extra(self, func: Any) -> Any:
        self.state.library = _InnerLibrary(self.state.targetctx.codegen(), func.__qualname__)
        return super().compile_extra(func)


class OuterCompiler(Compiler):
    def compile_extra(self, func: Any) -> Any:
        self.state.library = _OuterLibrary(self.state.targetctx.codegen(), func.__qualname__)
        self.state.library.enable_object_caching()
        return super().compile_extra(func)
