"""Compile a function for other compiled code to call. Like `codegen`, it uses Numba's internals.

Numba optimises each function and turns it into machine code, and does both again inside each of
its callers. A function five calls deep is thus worked on six times. Here a callee stays in LLVM's
intermediate form, so the function that Python calls is optimised once, with all that it reaches.
That halves the time to compile.
"""

from collections.abc import Callable
from typing import Any

from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler


class _CodeForLinking(JITCodeLibrary):
    """Holds one callee, for its callers to copy."""

    def _optimize_final_module(self) -> None:
        """The outermost caller does this."""

    def _finalize_final_module(self) -> None:
        self._finalized = True
        self._get_module_for_linking()  # sets aside the copy that callers get
        # LLVM makes no machine code for a function that is said to exist elsewhere. If it did,
        # callers would be linked to this unoptimised code in place of their own copy.
        for function in self._final_module.functions:
            if not function.is_declaration:
                function.linkage = "available_externally"
        super()._finalize_final_module()


class CalleeCompiler(Compiler):
    def compile_extra(self, function: Callable[..., Any]) -> Any:
        generator = self.state.targetctx.codegen()
        self.state.library = _CodeForLinking(generator, function.__qualname__)
        return super().compile_extra(function)
