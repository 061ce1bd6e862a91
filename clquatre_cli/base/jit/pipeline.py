"""A shorter way through Numba's compiler, which gives the same results.

Numba optimises each function that it compiles, and makes machine code of it. It then copies the
function into every caller and does both again. A helper is never run by itself, so here it stops at
LLVM's intermediate code, and only the kernel that it ends up in is optimised. The same goes for
Numba's own versions of `min`, `np.empty` and the like, which it compiles on the way.

This builds on classes that Numba does not promise to keep. So `compiled.py` uses it only with the
versions of Numba that it was tested on. In Numba's words, a dispatcher is a decorated function, a
library holds the code of one function, and a codegen turns libraries into machine code.
"""

import contextlib
import copy
import functools
from collections.abc import Callable, Iterator
from typing import Any

import llvmlite.binding
from llvmlite import ir
from numba.core import caching, cgutils
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler
from numba.core.pythonapi import PythonAPI
from numba.core.registry import CPUDispatcher, cpu_target
from numba.core.runtime import rtsys
from numba.core.types.misc import unliteral

_OPTIMISATION_LEVEL = 3
# Numba's passes for closures, array expressions and other features that our code does without.
# Code that needs one of them fails to compile, or is slower, but it never gives another result.
_NEEDLESS_PASSES = {
    "DeadBranchPrune",
    "FindLiterallyCalls",
    "InlineClosureLikes",
    "InlineOverloads",
    "LiteralPropagationSubPipelinePass",
    "LiteralUnroll",
    "MakeFunctionToJitFunction",
    "NopythonRewrites",
    "RewriteSemanticConstants",
    "WithLifting",
}


class _KernelLibrary(JITCodeLibrary):
    def _optimize_functions(self, module: Any) -> None:
        """Only what shrinks a function, before it is copied into its callers."""
        module.data_layout = self._codegen._data_layout
        for function in module.functions:
            if not function.is_declaration:
                passes = llvmlite.binding.create_new_function_pass_manager()
                passes.add_sroa_pass()  # variables go from memory into registers
                passes.add_simplify_cfg_pass()
                passes.add_instruction_combine_pass()
                passes.add_refprune_pass()  # Numba's own: it removes needless reference counting
                passes.run(function, self._codegen._pass_builder())

    def _optimize_final_module(self) -> None:
        """As Numba does, but without unrolling loops, which takes long and gains a few percent."""
        inliner, builder = self._codegen._module_pass_manager(opt=0, cost="cheap")
        inliner.run(self._final_module, builder)
        tuning = llvmlite.binding.create_pipeline_tuning_options(speed_level=_OPTIMISATION_LEVEL)
        tuning.loop_vectorization, tuning.slp_vectorization = True, False
        tuning.loop_unrolling = False
        builder = llvmlite.binding.create_pass_builder(self._codegen._tm, tuning)
        passes = builder.getModulePassManager()
        passes.add_refprune_pass()
        passes.run(self._final_module, builder)


class _HelperLibrary(_KernelLibrary):
    """Code that can be copied into a caller, but not run."""

    def __init__(self, codegen: Any, name: str) -> None:
        super().__init__(_HelperCodegen(codegen), name)

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalize_dynamic_globals()
        self._finalized = True

    def get_pointer_to_function(self, name: str) -> int:
        self._ensure_finalized()
        return 0

    def serialize_using_object_code(self) -> tuple[str, bytes]:
        return self.name, self._final_module.as_bitcode()


class _HelperCodegen:
    """Numba's codegen, without the steps that need machine code."""

    def __init__(self, codegen: Any) -> None:
        self._codegen = codegen

    def __getattr__(self, name: str) -> Any:
        return getattr(self._codegen, name)

    def set_env(self, name: str, environment: object) -> None:
        pass

    def unserialize_library(self, saved: tuple[str, bytes]) -> _HelperLibrary:
        name, bitcode = saved
        library = _HelperLibrary(self._codegen, name)
        library._final_module = llvmlite.binding.parse_bitcode(bitcode)
        library._finalize_final_module()
        return library


class _PythonAPI(PythonAPI):
    """Writes the code that hands a kernel's result to Python."""

    def unserialize(self, saved: Any) -> Any:
        """Numba unpickles the class `ndarray` for every array. Here that is done once."""
        if not isinstance(saved, ir.GlobalVariable):
            return super().unserialize(saved)
        builder, name = self.builder, self.module.get_unique_name("unpickled")
        kept = cgutils.add_global_variable(self.module, self.pyobj, name)
        kept.linkage, kept.initializer = "internal", self.pyobj(None)
        with cgutils.if_unlikely(builder, cgutils.is_null(builder, builder.load(kept))):
            builder.store(super().unserialize(saved), kept)
        self.incref(builder.load(kept))
        return builder.load(kept)


class _KernelCompiler(Compiler):
    library_class = _KernelLibrary

    def define_pipelines(self) -> list[Any]:
        (pipeline,) = super().define_pipelines()
        pipeline.passes[:] = [
            (step, description)
            for step, description in pipeline.passes
            if step.__name__ not in _NEEDLESS_PASSES
        ]
        return [pipeline]

    def compile_extra(self, func: Any) -> Any:
        context = self.state.targetctx  # a copy, for this function
        context.get_python_api = lambda builder: _PythonAPI(context, builder)
        codegen = context.codegen()
        self.state.library = self.library_class(codegen, func.__qualname__)
        self.state.library.enable_object_caching()
        # Numba's own functions become helpers, with no wrapper for calls from C. Its lock keeps
        # other threads from compiling meanwhile.
        with (
            _replaced(codegen, "_library_class", _HelperLibrary),
            _replaced(cpu_target.target_context, "create_cfunc_wrapper", lambda *_: None),
        ):
            return super().compile_extra(func)


@contextlib.contextmanager
def _replaced(owner: object, name: str, value: object) -> Iterator[None]:
    """An attribute that `owner` has from its class, for the time of the block."""
    was_replaced = name in vars(owner)  # by the compilation of a caller
    setattr(owner, name, value)
    try:
        yield
    finally:
        if not was_replaced:
            delattr(owner, name)


class _HelperCompiler(_KernelCompiler):
    library_class = _HelperLibrary


class _KernelCache(caching.FunctionCache):
    def load_overload(self, sig: Any, target_context: Any) -> Any:
        """Numba would first import all that it needs to compile, which takes most of a second."""
        rtsys.initialize(target_context)  # the code that allocates arrays
        with self._guard_against_spurious_io_errors():
            return self._load_overload(sig, target_context)
        return None


class _HelperCacheFormat(caching.CompileResultCacheImpl):
    def rebuild(self, target_context: Any, payload: Any) -> Any:
        context = copy.copy(target_context)
        context.codegen = functools.partial(_HelperCodegen, target_context.codegen())
        return super().rebuild(context, payload)


class _HelperCache(caching.FunctionCache):
    _impl_class = _HelperCacheFormat


class Helper(CPUDispatcher):
    """A function that only compiled code calls."""

    def __init__(self, function: Callable[..., Any], options: dict[str, Any]) -> None:
        super().__init__(function, targetoptions=options, pipeline_class=_HelperCompiler)

    def enable_caching(self) -> None:
        self._cache = _HelperCache(self.py_func)

    def get_call_template(self, args: Any, kws: Any) -> Any:
        """Numba would compile it again for each constant that a caller passes."""
        keywords = {name: unliteral(own) for name, own in kws.items()}
        return super().get_call_template(tuple(map(unliteral, args)), keywords)


class Kernel(CPUDispatcher):
    """A function that Python calls. Compiled code that calls it gets it as a helper."""

    def __init__(self, function: Callable[..., Any], options: dict[str, Any]) -> None:
        super().__init__(function, targetoptions=options, pipeline_class=_KernelCompiler)

    def enable_caching(self) -> None:
        self._cache = _KernelCache(self.py_func)

    @functools.cached_property
    def _as_helper(self) -> Helper:
        return Helper(self.py_func, self.targetoptions | {"no_cpython_wrapper": True})

    @property
    def _numba_type_(self) -> Any:
        return self._as_helper._numba_type_
