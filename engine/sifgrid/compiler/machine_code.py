"""Compiles a function of integers with LLVM, keeps its machine code on disk, and links it into this process.

numba would take five times as long over the same instructions, in optimisations that a graph does not need.
"""

import contextlib
import functools
import hashlib
from collections.abc import Callable
from typing import Any

import llvmlite.binding as llvm
from llvmlite import ir

from .cache import digest, folder, new_name_in, processor
from .code import DOUBLE, INT64, Code, Word
from .internals import in_written_order

Writer = Callable[..., Word | None]  # takes a `Code`, and then a `Word` for each argument
_HASH_BYTES = hashlib.sha256().digest_size
_addresses: dict[str, int] = {}


def _new_machine() -> Any:
    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    llvm.initialize_native_asmparser()
    target, (name, features) = llvm.Target.from_triple(llvm.get_process_triple()), processor()
    relocation = "static" if target.name.startswith("x86") else "pic" if target.name.startswith("ppc") else "default"
    return target.create_target_machine(name, features, opt=2, reloc=relocation, codemodel="jitdefault", jit=True)


_machine = functools.cache(_new_machine)


@functools.cache
def _engine() -> Any:
    """It owns its machine, and the linked code for as long as the process lasts."""
    return llvm.create_mcjit_compiler(llvm.parse_assembly(""), _new_machine())


def _optimised(function: Any, fully: bool = False) -> Any:
    module = llvm.parse_assembly(str(function.module))
    module.triple, module.data_layout = _machine().triple, str(_machine().target_data)
    builder = llvm.create_pass_builder(_machine(), llvm.create_pipeline_tuning_options(speed_level=3))
    if fully:
        passes = builder.getModulePassManager()
    else:
        passes = llvm.create_new_module_pass_manager()
        passes.add_sroa_pass()  # variables into registers
        passes.add_sccp_pass()  # arithmetic on constants
        passes.add_aggressive_dce_pass()
        passes.add_simplify_cfg_pass()
        passes.add_loop_rotate_pass()
    passes.run(module, builder)
    return module


def _written(name: str, write: Writer, words: int, floats: int) -> Any:
    function = ir.Function(ir.Module(), ir.FunctionType(INT64, [*[DOUBLE] * floats, *[INT64] * words]), name)
    function.attributes.add("nounwind")
    builder = ir.IRBuilder(function.append_basic_block("entry"))
    returned = write(Code(builder), *function.args[:floats], *(Word(builder, word) for word in function.args[floats:]))
    builder.ret(INT64(0) if returned is None else returned.value)
    return function


def _stored(name: str) -> bytes | None:
    """Whatever is linked will run, so a damaged file must never be."""
    if (path := folder()) is not None:
        with contextlib.suppress(OSError):
            content = (path / f"{name}.o").read_bytes()
            if hashlib.sha256(code := content[_HASH_BYTES:]).digest() == content[:_HASH_BYTES]:
                return code
    return None


def _store(name: str, code: bytes) -> None:
    """A full disk must not stop the work, and racing processes write the same bytes."""
    if (path := folder()) is not None:
        draft = new_name_in(path)
        with contextlib.suppress(OSError):
            try:
                draft.write_bytes(hashlib.sha256(code).digest() + code)
                draft.replace(path / f"{name}.o")
            finally:
                draft.unlink(missing_ok=True)


def symbol(key: object) -> str:
    """The name by which other functions call the one that was linked under `key`."""
    return f"sifgrid_{digest(key)}"


def linked(
    key: object, write: Writer, words: int, floats: int = 0, is_kept: bool = True, is_optimised: bool = False
) -> int:
    """The address of a C function of `floats` doubles and then `words` integers. What it calls must be linked first.

    `key` must cover all that shapes its code. Unless `is_kept`, it stays off the disk. Only code that
    `is_optimised` has its loops vectorised. The function returns the word that `write` does, or else 0.
    """
    name = symbol(key)
    with in_written_order():
        if name not in _addresses:
            if not is_kept or (code := _stored(name)) is None:
                code = _machine().emit_object(_optimised(_written(name, write, words, floats), fully=is_optimised))
                if is_kept:
                    _store(name, code)
            _engine().add_object_file(llvm.ObjectFileRef.from_data(code))
            _engine().finalize_object()
            _addresses[name] = _engine().get_function_address(name)
        return _addresses[name]


def assembly_of(write: Writer, words: int) -> str:
    with in_written_order():
        return str(_machine().emit_assembly(_optimised(_written("kernel", write, words, 0))))
