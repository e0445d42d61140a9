"""How compiled functions are linked and called, which numba offers no public way to change.

numba gives every function machine code, and also copies it into each caller, to be optimised and
translated there again. That was half of all compiling. Here a function is either merged into its
callers or called by them, and is translated once.
"""

from collections.abc import Callable
from types import SimpleNamespace
from typing import Any, ClassVar, NamedTuple

from llvmlite import binding
from numba.core import codegen, compiler
from numba.core.datamodel import default_manager, models
from numba.core.types import containers


class _Saved(NamedTuple):
    """A kernel in the cache. It holds all that it calls, so no other file need be there."""

    name: str
    machine_code: bytes
    bitcode: bytes
    symbols: list[str]
    needs: list["_Saved"]


class _Library(codegen.JITCodeLibrary):
    """The code of one function. `needs` are the kernels whose machine code it calls."""

    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments)
        self.needs: dict[_Called, None] = {}
        self._shared_module: Any = None
        self.enable_object_caching()

    def add_linking_library(self, library: Any) -> None:
        if isinstance(library, _Called):
            self.needs[library] = None
        elif isinstance(library, _Merged):
            self.needs |= library.needs
            super().add_linking_library(library.bare)
        else:
            super().add_linking_library(library)

    def _get_module_for_linking(self) -> Any:
        """A user's kernel is linked as numba does it, and so gets a copy of all that is needed."""
        if self._shared_module is None:
            self._shared_module = whole = self._copy()
            for need in self.needs:
                whole.link_in(need._get_module_for_linking(), preserve=True)
        return self._shared_module

    def _optimize_functions(self, module: Any) -> None:
        """Only put variables into registers. The rest is done once, after the merging."""
        module.data_layout = self._codegen._data_layout
        passes = binding.create_new_module_pass_manager()
        passes.add_sroa_pass()
        passes.add_simplify_cfg_pass()
        passes.run(module, self._codegen._pass_builder())

    def _verify_declare_only_symbols(self) -> None:
        """Those of `needs` are only declared."""


class _Merged(_Library):
    def _optimize_final_module(self) -> None:
        module = self._body = _mergeable(self._final_module.clone())
        self.bare = _Bare(
            _ensure_finalized=lambda: None,
            _get_module_for_linking=lambda: module,
            _reload_init=self._reload_init,
        )
        for function in self._final_module.functions:
            if not function.is_declaration:
                function.linkage = "available_externally"  # which gets no machine code

    def _copy(self) -> Any:
        return self._body.clone()


class _Bare(SimpleNamespace):
    """Stands for a merged function without its `needs`."""

    __hash__ = object.__hash__  # type: ignore[assignment]


class _Called(_Library):
    _loaded: ClassVar[dict[bytes, "_Called"]] = {}  # by their machine code
    _saved: _Saved | None = None

    def serialize_using_object_code(self) -> _Saved:
        if self._saved is None:
            module, code = self._final_module, self._get_compiled_object()
            parts = (*module.functions, *module.global_variables)
            symbols = [part.name for part in parts if not part.is_declaration]
            needs = [need.serialize_using_object_code() for need in self.needs]
            self._saved = _Saved(self.name, code, module.as_bitcode(), symbols, needs)
            self._loaded[code] = self
        return self._saved

    @classmethod
    def load(cls, generator: Any, saved: _Saved) -> "_Called":
        if saved.machine_code not in cls._loaded:
            library = cls(generator, saved.name)
            library.needs = dict.fromkeys(cls.load(generator, need) for need in saved.needs)
            library._set_compiled_object(saved.machine_code)
            library._finalize_final_module()
            generator._engine._defined_symbols.update(saved.symbols)
            library._saved, cls._loaded[saved.machine_code] = saved, library
        return cls._loaded[saved.machine_code]

    def _optimize_final_module(self) -> None:
        passes, builder = self._codegen._module_pass_manager()
        passes.run(self._final_module, builder)

    def _copy(self) -> Any:
        module = binding.parse_bitcode(self.serialize_using_object_code().bitcode)
        for function in module.functions:
            if not function.is_declaration and function.linkage == binding.Linkage.external:
                function.add_function_attribute("noinline")
        return _mergeable(module)


def _mergeable(module: Any) -> Any:
    """Let its functions be there more than once, and be dropped where nothing calls them."""
    for function in module.functions:
        if not function.is_declaration and function.linkage == binding.Linkage.external:
            function.linkage = "linkonce_odr"
    return module


def _load(generator: Any, state: Any) -> Any:
    if isinstance(state, _Saved):
        return _Called.load(generator, state)
    return codegen.CPUCodegen.unserialize_library(generator, state)


codegen.JITCPUCodegen.unserialize_library = _load


class Merged(compiler.Compiler):
    """The pipeline for a function that is compiled into each of its callers."""

    _kind: type[_Library] = _Merged

    def compile_extra(self, function: Callable[..., Any]) -> Any:
        self.state.library = self._kind(self.state.targetctx.codegen(), function.__qualname__)
        return super().compile_extra(function)


class Called(Merged):
    """The pipeline for a kernel of ours. It may not print, as a caller restores no state for it."""

    _kind = _Called


class _Whole(models.TupleModel):
    """One argument for a tuple of ours. numba would take it apart at each call, field by field."""

    def get_argument_type(self) -> Any:
        return self.get_value_type()

    def as_argument(self, _: object, value: Any) -> Any:
        return value

    from_argument = as_argument


def _model_of(manager: Any, kind: Any) -> Any:
    is_ours = kind.instance_class.__module__.startswith("antjam.")
    return (_Whole if is_ours else models.TupleModel)(manager, kind)


default_manager.register(containers.NamedTuple, _model_of)
