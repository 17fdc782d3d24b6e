"""What pages keep for a tab: results that the user waited for, and tables that they edited."""

import secrets
import threading
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any, Generic, Self, TypeVar

MOST_KEPT = 80  # for one tab
MOST_IN_MEMORY = 16

T = TypeVar("T")


@dataclass(frozen=True)
class Topic(Generic[T]):
    """One thing that a page keeps. `name` and the fields of `kind` are stored, so they must not change.

    `kind` is its type, which the engine's `files/formats/records.py` stores. `title` is for messages.
    """

    name: str
    kind: type[T]
    title: str

    def of(self, owner: str) -> Self:
        """The same topic for one of several owners, such as each scenario's lineage."""
        return replace(self, name=f"{self.name} {owner}")


class Records:
    """A tab's latest value of each topic. Values never change, so tabs may share them.

    Each value has a key, which is its name on disk. One that is only on disk is read when first asked for.
    """

    def __init__(self, keys: Mapping[str, str] | None = None) -> None:
        self._keys = dict(keys or {})  # by topic, the latest last
        self._values: dict[str, Any] = {}  # by key, the last used last
        self._unwritten: dict[str, Topic[Any]] = {}  # by key
        self._lock = threading.Lock()

    def copy(self) -> "Records":
        with self._lock:
            copy = Records(self._keys)
            copy._values, copy._unwritten = dict(self._values), dict(self._unwritten)
        return copy

    def get(self, topic: Topic[T], read: Callable[[str], T | None]) -> T | None:
        with self._lock:
            if (key := self._keys.get(topic.name)) is None:
                return None
            if key in self._values:
                return self._hold(key, self._values[key])
        value = read(key)
        with self._lock:
            return self._hold(key, value)

    def put(self, topic: Topic[T], value: T | None) -> None:
        """None forgets the topic."""
        with self._lock:
            self._forget(topic.name)
            if value is not None:
                key = self._keys[topic.name] = secrets.token_hex(8)
                self._unwritten[key] = topic
                self._hold(key, value)
            for name in list(self._keys)[:-MOST_KEPT]:
                self._forget(name)

    def snapshot(self) -> tuple[dict[str, str], list[tuple[str, Topic[Any], Any]]]:
        """The key of each topic; and the key, topic and value of each that is not on disk yet."""
        with self._lock:
            return dict(self._keys), [(key, one, self._values[key]) for key, one in self._unwritten.items()]

    def mark_written(self, key: str) -> None:
        with self._lock:
            self._unwritten.pop(key, None)

    def _hold(self, key: str, value: Any) -> Any:
        self._values.pop(key, None)
        self._values[key] = value
        for other in list(self._values)[:-MOST_IN_MEMORY]:
            if other not in self._unwritten:
                del self._values[other]
        return value

    def _forget(self, name: str) -> None:
        key = self._keys.pop(name, "")
        self._values.pop(key, None)
        self._unwritten.pop(key, None)
