"""Warnings and errors, each with the setting that would settle it, and the corrections that were made."""

from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field

import streamlit as st

from dashboard import ui, view
from dashboard.cases import corrections
from dashboard.cases.corrections import EVERY_FORECAST, Target
from dashboard.cases.option_titles import TITLES, help_of
from verifcore.case.case import SOURCE_OPTIONS
from verifcore.errors import InputError
from verifcore.figures.blocks import tag
from verifcore.i18n import Caution, Message, _
from verifcore.matching.schedule import OBSERVED, source_title

CONTROL_WIDTH = 360
_HALF_WIDTH = 175
_MOST_UNFOLDED = 3
_MOST_OFFERED = 12
"""Every widget slows each click."""


@dataclass
class _Warning:
    """A caution, with all the sources of which the same was said."""

    caution: Caution
    sources: list[str] = field(default_factory=list)

    @property
    def text(self) -> Message:
        if len(self.sources) < 2:
            return self.caution
        where = list(map(source_title, self.sources))
        return Message("{where}: {problem}", where=where, problem=_of_one_source(self.caution))

    @property
    def kind(self) -> str:
        """The same for what is said of several files of one source, or of several pairs."""
        return f"{self.sources}{(_of_one_source(self.caution) or self.caution).template}"

    @property
    def about_pair(self) -> bool:
        """Whether it says that a forecast and the observations cannot both be right."""
        return not self.sources and bool(self.caution.source is not None or _model_named(self.caution))


def beside_scores(
    notes: Iterable[Message],
    forecasts: list[str],
    offer_setting: Callable[[str], None] | None = None,
    shown_model: str | None = None,
) -> None:
    """The gravest cautions, with the rest folded away. Without `forecasts`, nothing can be corrected.

    `offer_setting` draws the control of a setting that belongs to no source.
    """
    warnings = _gravest_first(_grouped(notes), shown_model)
    kinds = {each.kind for each in warnings if not each.about_pair}
    unfolded = min(_MOST_UNFOLDED, sum(each.about_pair for each in warnings) + len(kinds))
    with st.container(key="cautions"):
        for warning in warnings[:unfolded]:
            _show(warning, forecasts, offer_setting)
        if folded := warnings[unfolded:]:
            label = _("More warnings: {count}", count=len(folded))
            with st.expander(label, icon=":material/warning:", key="more_warnings"):
                for warning in folded[:_MOST_OFFERED]:
                    _show(warning, forecasts, offer_setting)
                if rest := folded[_MOST_OFFERED:]:
                    ui.html(*(tag("p", each.text, cls="vc-caution") for each in rest))
        if forecasts:
            corrections_made()
            if corrections.given() or any(corrections.possible(each.caution.setting) for each in warnings):
                _other_corrections(forecasts)


def _show(warning: _Warning, forecasts: list[str], offer_setting: Callable[[str], None] | None) -> None:
    setting = warning.caution.setting
    if not (setting and forecasts) or (setting in SOURCE_OPTIONS and not corrections.possible(setting)):
        ui.caution(warning.text)
        return
    with st.container(horizontal=True, vertical_alignment="center"):
        ui.caution(warning.text)
        if setting not in SOURCE_OPTIONS:
            if offer_setting:
                offer_setting(setting)
        elif warning.sources:
            _offer([Target(_scope(source, forecasts), setting) for source in warning.sources])
        else:
            _offer_both(_scope(warning.caution.source or _model_named(warning.caution), forecasts), setting)


def _offer_both(model: str | None, option: str) -> None:
    """Either side may be the one that was misread."""
    for source, side in ((model, _("Forecast")), (OBSERVED, _("Observed"))):
        label = _("{where}: {problem}", where=side, problem=TITLES[option])
        corrections.widget(label, [Target(source, option)], help=help_of(option), width=_HALF_WIDTH)


def _other_corrections(forecasts: list[str]) -> None:
    """The setting that a warning names is not always the one at fault."""
    if (form := view.expander(_("Correct what was understood"), "other_corrections")).open:
        with form:
            source = st.selectbox(
                _("Files"), [OBSERVED, *forecasts], format_func=lambda name: str(source_title(name))
            )
            corrections.form(_scope(source, forecasts), columns=4)


def _scope(source: str | None, forecasts: list[str]) -> str | None:
    """A lone forecast is corrected as its preview and the flags correct it."""
    return EVERY_FORECAST if [source] == forecasts else source


def in_preview(notes: Iterable[Message], source: str | None) -> None:
    for note in notes:
        ui.caution(note)
        if isinstance(note, Caution) and corrections.possible(note.setting):
            _offer([Target(source, str(note.setting))], "stretch")


def refusal(error: InputError, source: str | None) -> None:
    """An error about `source`, with the correction that it asks for."""
    ui.error(error)
    if corrections.possible(option := str(error.setting)):
        corrections.widget(_about(option), [Target(source, option)], error.choices, placeholder=option)


def failed_page(error: InputError) -> None:
    """A correction may be what went wrong, so it can be taken back here."""
    option, stated = str(error.setting), corrections.given()
    if error.source is None:
        ui.error(error)
        if corrections.possible(option):
            with st.container(horizontal=True):
                _offer_both(EVERY_FORECAST, option)
    else:
        shared = Target(EVERY_FORECAST, option) in stated and Target(error.source, option) not in stated
        refusal(error, EVERY_FORECAST if error.source and shared else error.source)
    corrections_made()


def corrections_made() -> None:
    """Once in a run, each with a button that takes it back."""
    if st.session_state.corrections_shown or not (stated := corrections.given()):
        return
    st.session_state.corrections_shown = True
    with st.container(key="corrections", horizontal=True, vertical_alignment="center"):
        for target, text in stated.items():
            sides = {OBSERVED: _("Observed"), EVERY_FORECAST: _("Forecast")}
            said = _("{where}: {problem}", where=sides.get(target.source, target.source), problem="")
            with st.container(horizontal=True, vertical_alignment="center", gap=None, width="content"):
                ui.stated(_("You stated"), f"{said}{target.option} = {text}")
                st.button(
                    _("Undo"),
                    f"undo_{target.key}",
                    on_click=corrections.state,
                    args=([target], None),
                    type="tertiary",
                    icon=":material/undo:",
                )


def _grouped(notes: Iterable[Message]) -> list[_Warning]:
    found: dict[str, _Warning] = {}
    for note in notes:
        if isinstance(note, Caution):
            problem = _of_one_source(note)
            # The observations keep a line of their own, since what is right for them seldom suits a forecast.
            same = repr(problem if problem and note.source else note)
            warning = found.setdefault(same, _Warning(note))
            if problem:
                warning.sources.append(str(note.source))
    return list(found.values())


def _gravest_first(warnings: list[_Warning], shown_model: str | None) -> list[_Warning]:
    """Those about a pair lead, starting with the shown model's. A repeat of one kind never hides another kind."""
    seen: Counter[str] = Counter()

    def urgency(warning: _Warning) -> tuple[bool, bool, bool]:
        caution = warning.caution
        return _model_named(caution) != shown_model, not caution.setting, bool(warning.sources)

    def turn(warning: _Warning) -> tuple[bool, bool, int]:
        seen[warning.kind] += 1
        own = warning.about_pair and _model_named(warning.caution) == shown_model
        return not own, not warning.about_pair, seen[warning.kind]

    return sorted(sorted(warnings, key=urgency), key=turn)


def _of_one_source(caution: Caution) -> Message | None:
    """What was said of one source, without its name. None for a caution about the case as a whole."""
    return caution.values.get("problem") if caution.source is not None and "where" in caution.values else None


def _model_named(message: Message) -> str | None:
    inner = (_model_named(value) for value in message.values.values() if isinstance(value, Message))
    return message.values.get("model") or next(filter(None, inner), None)


def _offer(targets: list[Target], width: int | str = CONTROL_WIDTH) -> None:
    option = targets[0].option
    corrections.widget(_about(option), targets, placeholder=option, width=width)


def _about(option: str) -> str:
    return str(SOURCE_OPTIONS[option]["about"])
