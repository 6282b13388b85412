"""How a command or a spec spells a policy. Nothing here touches a file or imports one."""

import re
from typing import NamedTuple

from perigame.errors import InputError

_SHIELDED = re.compile(r"shield\s*\((.*)\)", re.IGNORECASE | re.DOTALL)


class PolicyName(NamedTuple):
    """A built-in policy's name or ``SOURCE:FUNCTION``, and whether ``Shield(...)`` is round it."""

    inner: str
    shielded: bool

    @classmethod
    def parse(cls, text: str) -> "PolicyName":
        """What a user typed. Letter case counts only in the name of their own code."""
        name = cls.as_written(text)
        return name if name.is_code else name._replace(inner=name.inner.lower())

    @classmethod
    def as_written(cls, text: str) -> "PolicyName":
        match = _SHIELDED.fullmatch(text.strip())
        return cls((match[1] if match else text).strip(), match is not None)

    @property
    def is_code(self) -> bool:
        """Whether it points at a user's code, even if it lacks the function."""
        return ":" in self.inner or is_file(self.inner)

    def split(self) -> tuple[str, str]:
        """The module or file, and the function. A drive letter's colon is never the last."""
        source, _, function = self.inner.rpartition(":")
        if not source or not _is_dotted(function) or is_file(function):
            raise InputError(
                f"{self.inner}: expected MODULE:POLICY, as in my_policy:defend or my.py:defend"
            )
        if not is_file(source) and not _is_dotted(source):
            raise InputError(f"{source}: is no module's name; the name of a file ends in .py")
        return source, function

    def __str__(self) -> str:
        return f"Shield({self.inner})" if self.shielded else self.inner


def is_file(source: str) -> bool:
    """Whether `source` names a file, and not a module."""
    return source.lower().endswith(".py")


def _is_dotted(name: str) -> bool:
    return all(part.isidentifier() for part in name.split("."))
