"""Translation through gettext catalogues. Every entry is plain text with `{named}` placeholders."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from pathlib import Path
from typing import Any, Self

LANGUAGES = {"en": "English", "zh-TW": "繁體中文", "zh-CN": "简体中文"}
LOCALE_FOLDER = Path(__file__).with_name("locale")
MOST_LISTED = 12

_language: ContextVar[str] = ContextVar("language", default="en")


def current_language() -> str:
    return _language.get()


def closest_language(tag: str) -> str | None:
    """Ours for a tag such as zh-Hant-HK or en_GB, if we have one."""
    first, *rest = tag.lower().replace("_", "-").split("-")
    if first != "zh":
        return first if first in LANGUAGES else None
    return "zh-TW" if "hans" not in rest and {"hant", "tw", "hk", "mo"} & set(rest) else "zh-CN"


@contextmanager
def language(code: str) -> Iterator[None]:
    """Translate into `code` inside the block, in this thread alone."""
    token = _language.set(code)
    try:
        yield
    finally:
        _language.reset(token)


def catalogue_path(code: str) -> Path:
    return LOCALE_FOLDER / f"{code.replace('-', '_')}.po"


@cache
def _catalogue(code: str) -> dict[str, str]:
    if code == "en":
        return {}
    from babel.messages.pofile import read_po

    with catalogue_path(code).open("rb") as file:
        return {str(entry.id): str(entry.string) for entry in read_po(file) if entry.id and entry.string}


def _(template: str, /, **values: Any) -> str:
    """Translate now. A list or tuple among the values is written out with commas."""
    translated = _catalogue(current_language()).get(template, template)
    if "{" not in translated and "}" not in translated:
        return translated
    return translated.format(**{name: _written(value) for name, value in values.items()})


def _written(value: Any) -> Any:
    if isinstance(value, list | tuple):
        items = [f"{item:g}" if isinstance(item, float) else str(item) for item in value]
        if len(items) > MOST_LISTED:
            items = [*items[: MOST_LISTED - 2], "…", items[-1]]
        return (", " if current_language() == "en" else "、").join(items)
    return str(value) if isinstance(value, Message) else value


class Message:
    """Text that is translated when shown, so that a cached result serves readers of any language."""

    def __init__(self, template: str, /, **values: Any) -> None:
        self.template = template
        self.values = values
        self.facts: frozenset[str] = frozenset()

    def stating(self, *facts: str) -> Self:
        """Add what code needs to know of this note, so that none reads its words. See `base.facts`."""
        self.facts |= set(facts)
        return self

    def __str__(self) -> str:
        return _(self.template, **self.values)

    def __repr__(self) -> str:
        with language("en"):
            return f"Message({str(self)!r})"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Message) and repr(self) == repr(other)

    def __hash__(self) -> int:
        return hash(self.template)

    def with_setting(self) -> "Message":
        """For readers who have no flags or widgets before them: a caution is followed by its setting."""
        return self

    def to_json(self) -> dict[str, Any]:
        values = {name: _stored(value) for name, value in self.values.items()}
        facts = {"facts": sorted(self.facts)} if self.facts else {}
        return {"template": self.template, "values": values, "caution": False} | facts

    @staticmethod
    def from_json(stored: dict[str, Any]) -> "Message":
        values = {name: _restored(value) for name, value in stored["values"].items()}
        facts = map(str, stored.get("facts", ()))
        if not stored["caution"]:
            return Message(stored["template"], **values).stating(*facts)
        caution = Caution(stored["template"]).stating(*facts)
        caution.values, caution.setting, caution.source = values, stored.get("setting"), stored.get("source")
        return caution


class Caution(Message):
    """A note that may mean the numbers are wrong: pages show it at once instead of among the details.

    As in `InputError`, `setting` names the option that would settle it, and `source` is the forecast's name,
    or "" for the observations, when the option belongs to one source.
    """

    def __init__(
        self, template: str, /, *, setting: str | None = None, source: str | None = None, **values: Any
    ) -> None:
        super().__init__(template, **values)
        self.setting, self.source = setting, source

    def with_setting(self) -> "Caution":
        if self.setting is None:
            return self
        if self.source is None:
            return Caution("{note} (Setting: {key}.)", note=self, key=self.setting)
        name = self.source or Message("the observations")
        return Caution("{note} (Setting: {key}, for {name}.)", note=self, key=self.setting, name=name)

    def to_json(self) -> dict[str, Any]:
        remedy = {"setting": self.setting, "source": self.source} if self.setting else {}
        return super().to_json() | {"caution": True} | remedy


def _stored(value: Any) -> Any:
    if isinstance(value, Message):
        return value.to_json()
    if isinstance(value, list | tuple):
        return [_stored(item) for item in value]
    if hasattr(value, "item"):
        return value.item()
    return value if isinstance(value, int | float) else str(value)


def _restored(value: Any) -> Any:
    if isinstance(value, list):
        return [_restored(item) for item in value]
    return Message.from_json(value) if isinstance(value, dict) else value
