"""The user's own policies in a study: naming them, packing them, and opening them on a worker."""

import pickle
import re
import threading
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager
from functools import partial
from pathlib import Path
from typing import Any

from perigame.errors import InputError
from perigame.files.documents import fold
from perigame.files.policies.loading import in_shield
from perigame.files.policies.names import PolicyName
from perigame.files.policies.parcels import FileParcel, FunctionParcel, Parcel
from perigame.play.attacks import ATTACKS
from perigame.play.callables import Policy
from perigame.play.defenses import DEFENSES
from perigame.play.shielding import Shield
from perigame.studies.montecarlo.spec import SIDES, Setting, Spec

# A user's modules and the seeded generators belong to the process, which Dask's threads share.
_ONE_AT_A_TIME = threading.Lock()


def name_functions(spec: Mapping[str, Any]) -> tuple[dict[str, Any], dict[str, Policy]]:
    """`spec` with a name in place of each callable and `Shield`, and the callables by name."""
    functions: dict[str, Policy] = {}

    def named(policy: object) -> object:
        if isinstance(policy, list | tuple):
            return [named(one) for one in policy]
        if isinstance(policy, Shield) and isinstance(inner := named(policy.policy), str):
            return str(PolicyName(inner, shielded=True))
        if not callable(policy):
            return policy
        for name, known in functions.items():
            if known == policy:
                return name
        name = _free_name(policy, {*functions, *DEFENSES, *ATTACKS})
        functions[name] = policy
        return name

    # In a fixed order, so that the order of the keys does not decide who is "lambda 2".
    keys = sorted((key for key in spec if fold(key) in SIDES), key=fold, reverse=True)
    return {**spec} | {key: named(spec[key]) for key in keys}, functions


def _free_name(function: object, taken: set[str]) -> str:
    while isinstance(function, partial) and not hasattr(function, "__name__"):
        function = function.func
    given = str(getattr(function, "__name__", type(function).__name__))
    # Nothing is left that could be taken for ``Shield(...)`` or ``module:function``.
    stem = re.sub(r"[^\w=.,+-]+", " ", given).strip()[:100] or "policy"
    name, number = stem, 1
    while name in taken:
        number += 1
        name = f"{stem} {number}"
    return name


def pack(
    spec: Spec, functions: Mapping[str, Policy], base: Path, allow_code: bool
) -> dict[str, Parcel]:
    """Each of the user's policies in `spec`, by name. Those in files are imported from `base`."""
    names = {name.inner: name for side in SIDES for name in spec.policies(side)}
    in_files = [text for text, name in names.items() if name.is_code and text not in functions]
    if in_files and not allow_code:
        raise InputError(
            f"allow_code: is needed, because this spec runs the code of {', '.join(in_files)}. "
            "Give it only if you trust that code"
        )
    parcels: dict[str, Parcel] = {text: FileParcel.pack(text, base) for text in in_files}
    for attack in spec.attack or ():
        if isinstance(parcel := parcels.get(attack), FileParcel) and parcel.is_shield:
            raise InputError(f"attack: {attack} is a shield, and a shield guards defenders")
    return parcels | {name: FunctionParcel.pack(name, one) for name, one in functions.items()}


@contextmanager
def opened(setting: Setting, code: bytes) -> Iterator[list[Any]]:
    """The defence and the attack of `setting`, as `simulate` takes them.

    `code` is the pickle of what `pack` returned, or is empty. Each call opens fresh copies, so that
    what a policy remembers cannot depend on which parts its worker had before.
    """
    parcels: dict[str, Parcel] = pickle.loads(code) if code else {}
    with ExitStack() as stack:
        if parcels:
            stack.enter_context(_ONE_AT_A_TIME)
        policies = []
        for text in filter(None, (setting.defense, setting.attack)):
            name = PolicyName.as_written(text)
            parcel = parcels.get(name.inner)
            policy = stack.enter_context(parcel.opened()) if parcel else name.inner
            policies.append(in_shield(policy) if name.shielded else policy)
        yield policies
