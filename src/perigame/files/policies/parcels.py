"""A user's policy, packed so that a process on any machine can open a fresh copy of it."""

import io
import pickle
import sys
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, chdir, contextmanager, suppress
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Any

import cloudpickle

from perigame.errors import InputError
from perigame.files.policies.function_digest import function_digest, is_users
from perigame.files.policies.loading import Imported
from perigame.files.policies.names import PolicyName
from perigame.files.policies.source_digest import source_digest
from perigame.files.policies.sources import Sources, find_sources
from perigame.files.policies.watching import files_read
from perigame.files.text import MB, check_size, read_bytes
from perigame.play.blame import blamed
from perigame.play.callables import Policy, Reported
from perigame.play.shielding import Shield

MAX_BYTES = 256 * MB  # Of one policy.


@dataclass(frozen=True)
class FileParcel:
    """A named policy: its modules, and the files beside them that importing it reads."""

    name: str
    digest: str  # It changes when the policy may have.
    is_shield: bool
    module: str
    folder: str  # Where the files were.
    files: dict[str, str]  # Each module's path from `folder`,
    contents: dict[str, bytes]  # and the bytes at each path.
    in_current_folder: bool  # If so, it may open a file by its bare name.

    @classmethod
    def pack(cls, text: str, base: Path) -> "FileParcel":
        """Import the policy that `text` names from the folder `base`, to check it and pack it."""
        name = PolicyName(text, shielded=False)
        source, function = name.split()
        sources = find_sources(source, base)
        with files_read(sources.folder) as read:
            imported = Imported(name, sources)
        code = {path: read_bytes(sources.folder / path) for path in imported.files.values()}
        data = {path: read_bytes(sources.folder / path, MAX_BYTES) for path in read - code.keys()}
        check_size(sum(map(len, (code | data).values())), MAX_BYTES, text)
        return cls(
            name=text,
            digest=source_digest(code or _installed_source(imported), data, function),
            is_shield=isinstance(imported.policy, Shield),
            module=sources.module,
            folder=str(sources.folder),
            files=imported.files,
            contents=code | data,
            in_current_folder=sources.folder == Path.cwd().resolve(),
        )

    @contextmanager
    def opened(self) -> Iterator[Policy | Shield]:
        """The policy as it was packed: from its own folder if that is here and is unchanged."""
        with ExitStack() as stack:
            folder = Path(self.folder)
            if not self._is_in(folder):
                scratch = tempfile.TemporaryDirectory(
                    prefix="perigame-", ignore_cleanup_errors=True
                )
                folder = Path(stack.enter_context(scratch)).resolve()
                for path, content in self.contents.items():
                    (folder / path).parent.mkdir(parents=True, exist_ok=True)
                    (folder / path).write_bytes(content)
            had_torch = "torch" in sys.modules
            policy = self._import(folder)
            if "torch" in sys.modules and not had_torch:  # Only now can it be seeded beforehand.
                policy = self._import(folder)
            yield policy

    def _is_in(self, folder: Path) -> bool:
        with suppress(OSError):
            is_same = all(
                (folder / path).read_bytes() == old for path, old in self.contents.items()
            )
            return is_same and folder.is_dir()
        return False

    def _import(self, folder: Path) -> Policy | Shield:
        with chdir(folder) if self.in_current_folder else ExitStack():
            sources = Sources(self.module, folder, self.files)
            return Imported(PolicyName(self.name, shielded=False), sources).policy


@dataclass(frozen=True)
class FunctionParcel:
    """A callable, with the values and the user's other code that it leads to."""

    name: str
    digest: str
    pickled: bytes

    @classmethod
    def pack(cls, name: str, function: Policy) -> "FunctionParcel":
        """Copy `function` as it is now."""
        stream = io.BytesIO()
        try:
            with _users_modules_by_value():
                _Pickler(stream).dump(function)
            digest = function_digest(function)
        except Exception as error:
            raise InputError(
                f"{name}: cannot be copied to the workers ({type(error).__name__}: {error}); "
                "put it in a file, and name it as file.py:function"
            ) from error
        check_size(stream.tell(), MAX_BYTES, name)
        return cls(name, digest, stream.getvalue())

    @contextmanager
    def opened(self) -> Iterator[Policy | Shield]:
        """The policy as it was packed."""
        with blamed(f"{self.name}: cannot be opened on a worker"):
            function = pickle.loads(self.pickled)
        yield Reported(function, self.name)


Parcel = FileParcel | FunctionParcel


def _installed_source(imported: Imported) -> dict[str, bytes]:
    """An installed module does not travel, but its own file still tells of an upgrade."""
    file = getattr(imported.module, "__file__", None)
    return {"": read_bytes(file, MAX_BYTES)} if file and Path(file).is_file() else {}


@contextmanager
def _users_modules_by_value() -> Iterator[None]:
    """Otherwise a function in one of them travels as a name, which another machine cannot find."""
    already = cloudpickle.list_registry_pickle_by_value()
    modules = [
        module
        for name, module in list(sys.modules.items())
        if is_users(module) and module.__name__ == name and name not in already
    ]
    for module in modules:
        cloudpickle.register_pickle_by_value(module)
    try:
        yield
    finally:
        for module in modules:
            cloudpickle.unregister_pickle_by_value(module)


class _Pickler(cloudpickle.Pickler):  # type: ignore[misc]
    """cloudpickle would send a function under `functools.cache` by name, even from a script."""

    def reducer_override(self, thing: Any) -> Any:
        if isinstance(thing, _CACHED) and is_users(sys.modules.get(thing.__module__)):
            return _cached, (thing.__wrapped__, thing.cache_parameters())
        return super().reducer_override(thing)


def _cached(function: Any, parameters: dict[str, Any]) -> Any:
    return lru_cache(**parameters)(function)


_CACHED: Any = type(lru_cache(print))
