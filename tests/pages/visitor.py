"""A visitor who speaks Streamlit's protocol to a real server, at a tenth of a browser's cost.

Each action returns when the server's answer is complete. What the page's scripts and styles do is not seen here.
"""

import json
import re
import secrets
from html import escape
from pathlib import Path
from urllib.parse import parse_qsl, urljoin, urlsplit

import requests
from bs4 import BeautifulSoup
from streamlit.components.v2.bidi_component.main import _make_trigger_id
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from streamlit.proto.WidgetStates_pb2 import WidgetState
from websockets.sync.client import connect

PATIENCE_SECONDS = 120
MENUS = ("selectbox", "radio", "multiselect", "button_group")


def key_of(identity):
    return identity.split("-", 2)[2] if identity else ""


def only(found, wanted):
    assert len(found) == 1, f"{len(found)} match {wanted!r}"
    return found[0]


def best(labelled, wanted):
    """Of (label, thing) pairs, the thing labelled just so, or else the first whose label holds those words."""
    exact = [thing for label, thing in labelled if label == wanted]
    found = exact or [thing for label, thing in labelled if wanted in label]
    assert found, f"{wanted!r} is not among {[label for label, _thing in labelled]}"
    return found[0]


def options_of(menu):
    return [getattr(option, "content", option) for option in menu.options]


class Visitor:
    def __init__(self, link, base="", locale="en"):
        address = urlsplit(link)
        self._root = f"http://{address.netloc}{base}/"
        self.path, self._query = address.path.removeprefix(base).strip("/"), address.query
        self._locale, self._secret, self._page_hash = locale, None, ""
        self._states, self._parts, self.spinners = {}, {}, []
        self._http = requests.Session()
        self._http.trust_env = False
        self._connection = connect(
            f"ws://{address.netloc}{base}/_stcore/stream",
            additional_headers={"Accept-Language": locale},
            max_size=None,
            compression=None,
            proxy=None,
        )

    def __enter__(self):
        self._socket = self._connection.__enter__()
        self._run()
        return self

    def __exit__(self, *_error):
        self.leave()

    def leave(self):
        self._socket.close()
        self._http.close()

    @property
    def link(self):
        return f"{self._root}{self.path}?{self._query}".rstrip("?")

    @property
    def view(self):
        return dict(parse_qsl(self._query))

    def select(self, selector):
        """By a CSS selector, in the page's own HTML. Keyed containers have their class st-key-…."""
        self._soup = self._soup or BeautifulSoup(self.html, "html.parser")
        return self._soup.select(selector)

    def texts(self, selector):
        return [" ".join(each.get_text().split()) for each in self.select(selector)]

    def text(self, selector="main"):
        return " ".join(self.texts(selector))

    def values(self, kind, *names):
        """The text of the one element whose attribute data-`kind` is each of the names."""
        return [only(self.texts(f'[data-{kind}="{name}"]'), name) for name in names]

    @property
    def html(self):
        def within(parent):
            children = sorted(path for path in self._parts if path[:-1] == parent)
            return "".join(_as_html(*self._parts[path], within(path)) for path in children)

        return f"<main>{within((0,))}{within((1,))}</main>"

    @property
    def charts(self):
        """Plotly's figures by their keys, without their large arrays."""
        found = self._components("chart")
        return {key_of(each.id): json.loads(each.bytes.split(b"\n")[1]) for each in found}

    def has(self, label):
        return any(getattr(part, "label", None) == label for _kind, part in self._parts.values())

    def chosen(self, label, within=""):
        _kind, menu = self._control(label, "selectbox", "radio", within=within)
        if menu.id in self._states:
            return self._states[menu.id].string_value
        return menu.raw_value if menu.set_value else menu.options[menu.default]

    def typed(self, label, within=""):
        _kind, box = self._control(label, "text_input", within=within)
        return self._states[box.id].string_value if box.id in self._states else box.value or box.default

    def choose(self, label, option):
        """`label` may be None for whichever menu has that option."""
        offers = [(text, kind, menu) for kind, menu in self._controls(*MENUS) for text in options_of(menu)]
        fitting = [each for each in offers if each[0] == option] + [
            each for each in offers if option in each[0]
        ]
        option, kind, menu = best([(each[2].label, each) for each in fitting], label) if label else fitting[0]
        if kind in ("selectbox", "radio"):
            self._set(menu.id, string_value=option)
        else:
            self._set(menu.id, string_array_value={"data": [option]})

    def clear(self, key):
        """Empties the list whose key holds these words."""
        menu = only([each for _kind, each in self._controls("multiselect") if key in each.id], key)
        self._set(menu.id, string_array_value={"data": []})

    def enter(self, label, text, within=""):
        kind, box = self._control(label, "text_input", "number_input", within=within)
        if box.form_id:
            self._states[box.id] = WidgetState(id=box.id, string_value=text)
        elif kind == "number_input":
            self._set(box.id, double_value=float(text))
        else:
            self._set(box.id, string_value=text)

    def press(self, label):
        self._run(WidgetState(id=self._control(label, "button")[1].id, trigger_value=True))

    def tick(self, label):
        self._set(self._control(label, "checkbox")[1].id, bool_value=True)

    def unfold(self, label, within=""):
        _kind, fold = self._control(label, "expandable", within=within)
        if fold.id:  # Others are filled while they are folded.
            self._set(fold.id, bool_value=True)

    def slide(self, label, to):
        """`to` is "first", "last" or a number of steps."""

        def place(now, count):
            return {"first": 0, "last": count - 1}[to] if isinstance(to, str) else now + to

        for own in self._components("slider"):
            if label in (about := json.loads(own.json))["label"]:
                value = about["values"][place(about["values"].index(about["value"]), len(about["values"]))]
                self._set(
                    own.id, json_value=json.dumps({"move": {"id": secrets.token_hex(), "value": value}})
                )
                return
        _kind, slider = self._control(label, "slider")
        now, count = (round((at - slider.min) / slider.step) for at in (slider.default[0], slider.max))
        step = place(now, count + 1)
        if slider.options:
            self._set(slider.id, string_array_value={"data": [slider.options[step]]})
        else:
            self._set(slider.id, double_array_value={"data": [round(slider.min + step * slider.step, 9)]})

    def pick(self, key, point):
        """A click on the point of a chart that has this custom data."""
        chart = only([each for each in self._components("chart") if key_of(each.id) == key], key)
        events = json.dumps([{"event": "picked", "value": {"point": point}}])
        self._run(WidgetState(id=_make_trigger_id(chart.id, "events"), json_trigger_value=events))

    def follow(self, title):
        page = only([each for each in self._pages if each.page_name == title], title)
        self.path, self._query, self._page_hash = page.url_pathname, "", page.page_script_hash
        self._run()

    def upload(self, role, *files):
        zone = only([each for _kind, each in self._controls("file_uploader") if each.id.endswith(role)], role)
        names = [Path(file).name for file in files]
        asked = {"request_id": "files", "file_names": names, "session_id": self._session}
        addresses = self._ask("file_urls_response", file_urls_request=asked).file_urls
        self._http.get(f"{self._root}_stcore/health").raise_for_status()
        token = {"X-Xsrftoken": self._http.cookies["_streamlit_xsrf"]}
        state = self._states.setdefault(zone.id, WidgetState(id=zone.id))
        for file, name, address in zip(files, names, addresses, strict=True):
            content = Path(file).read_bytes()
            sent = self._http.put(self._at(address.upload_url), files={name: (name, content)}, headers=token)
            sent.raise_for_status()
            state.file_uploader_state_value.uploaded_file_info.add(
                name=name, size=len(content), file_id=address.file_id, file_urls=address
            )
        self._run()

    def download(self, label, folder):
        """The path of the file, under the name that the server gives it."""
        wanted = {"file_id": self._control(label, "download_button")[1].deferred_file_id}
        asked = {"request_id": "file", "session_id": self._session, "deferred_file": wanted}
        answer = self._ask("backend_operation_response", backend_operation_request=asked)
        assert not answer.error_msg
        (file := self._http.get(self._at(answer.deferred_file.url))).raise_for_status()
        path = folder / re.search('filename="(.+)"', file.headers["Content-Disposition"])[1]
        path.write_bytes(file.content)
        return path

    def _at(self, address):
        return urljoin(self._root, address.lstrip("/"))

    def _controls(self, *kinds, within=""):
        places = [
            path
            for path, (kind, part) in self._parts.items()
            if kind == "block" and key_of(part.id) == within
        ]
        return [
            (kind, part)
            for path, (kind, part) in sorted(self._parts.items())
            if kind in kinds
            and not getattr(part, "disabled", False)
            and (not within or any(path[: len(place)] == place for place in places))
        ]

    def _control(self, label, *kinds, within=""):
        return best([(each[1].label, each) for each in self._controls(*kinds, within=within)], label)

    def _components(self, name):
        return [each for _kind, each in self._controls("bidi_component") if each.component_name == name]

    def _set(self, identity, **value):
        self._states[identity] = WidgetState(id=identity, **value)
        self._run()

    def _receive(self):
        return ForwardMsg.FromString(self._socket.recv(PATIENCE_SECONDS))

    def _ask(self, answer, **request):
        self._socket.send(BackMsg(**request).SerializeToString())
        while not (message := self._receive()).HasField(answer):
            pass
        return getattr(message, answer)

    def _run(self, *triggers):
        request = {
            "query_string": self._query,
            "page_name": "" if self._page_hash else self.path,
            "page_script_hash": self._page_hash,
            "context_info": {"url": f"{self._root}{self.path}", "locale": self._locale},
            "widget_states": {"widgets": [*self._states.values(), *triggers]},
        }
        self._socket.send(BackMsg(rerun_script=request).SerializeToString())
        while not self._take(self._receive()):
            pass
        assert "exception" not in (kind for kind, _part in self._parts.values())
        kept = {
            getattr(part, "id", "")
            for _kind, part in self._parts.values()
            if not getattr(part, "set_value", 0)
        }
        self._states = {identity: state for identity, state in self._states.items() if identity in kept}
        self._soup = None
        for asking in self._components("browser"):  # As browser.js does.
            if (about := json.loads(asking.json))["needed"] and not about["known"]:
                self._secret = self._secret or secrets.token_hex(32)
                identity = {"secret": self._secret, "stored": True}
                self._set(asking.id, json_value=json.dumps({"identity": identity}))

    def _take(self, message):
        """Returns whether the answer is complete."""
        match message.WhichOneof("type"):
            case "new_session":
                self._session, self._parts = message.new_session.initialize.session_id, {}
            case "navigation":
                self._pages, self._page_hash = (
                    message.navigation.app_pages,
                    message.navigation.page_script_hash,
                )
                shown = next(each for each in self._pages if each.page_script_hash == self._page_hash)
                self.path = "" if shown.is_default else shown.url_pathname
            case "page_info_changed":
                self._query = message.page_info_changed.query_string
            case "delta":
                kind, part = self._parts[tuple(message.metadata.delta_path)] = _part(message.delta)
                if kind == "transient":
                    self.spinners += [each.spinner.text for each in part.elements]
            case "script_finished":
                return message.script_finished != message.FINISHED_EARLY_FOR_RERUN
        return False


def _part(delta):
    if delta.HasField("new_element"):
        kind = delta.new_element.WhichOneof("type")
        return kind, getattr(delta.new_element, kind)
    if delta.HasField("new_transient"):
        return "transient", delta.new_transient
    block = delta.add_block
    return ("expandable", block.expandable) if block.HasField("expandable") else ("block", block)


def _as_html(kind, part, children):
    if kind == "html":
        return "" if part.body.startswith("<script") else f"{part.body} "
    if kind == "code":
        return f"<code>{escape(part.code_text)}</code>"
    words = [getattr(part, "label", ""), *(options_of(part) if kind in MENUS else ())]
    key = key_of(getattr(part, "id", ""))
    return f'<div class="st-key-{escape(key)}">{escape(" ".join(words))} {children}</div>'
