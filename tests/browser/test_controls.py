"""The controls keep what the visitor chose, whenever the server's answers arrive."""

import re

from streamlit.proto.ForwardMsg_pb2 import ForwardMsg

from tests.browser.actions import choose, enter, expect, settled


def ends_a_run(message):
    parsed = ForwardMsg.FromString(message)
    return parsed.HasField("script_finished") and parsed.script_finished != parsed.FINISHED_EARLY_FOR_RERUN


class Line:
    """The page's connection to the server, on which answers can be held back."""

    def __init__(self, page):
        self.page, self.held = page, None
        page.route_web_socket("**/stream", self._connect)

    def _connect(self, socket):
        self.socket = socket
        socket.connect_to_server().on_message(
            lambda message: socket.send(message) if self.held is None else self.held.append(message)
        )

    def hold_the_answer_to(self, action):
        self.held = []
        action()
        while not any(map(ends_a_run, self.held)):
            self.page.wait_for_timeout(50)
        answer, self.held = self.held, []
        return answer

    def deliver(self, messages):
        for message in messages:
            self.socket.send(message)

    def resume(self):
        held, self.held = self.held, None
        self.deliver(held)


def test_choices_on_explore_hold(new_tab, server):
    line = Line(page := new_tab(charts=False))
    page.goto(server)
    expect(page.get_by_text("Take it away")).to_be_attached()
    settled(page)
    a_late_answer_does_not_undo_a_choice(page, server, line)
    more_settings_hold_while_folded_away(page, server, line)


def a_late_answer_does_not_undo_a_choice(page, server, line):
    late = line.hold_the_answer_to(page.locator("summary", has_text="More settings").click)
    choose(page, "Domain", "Whole model area", at_once=True)
    line.deliver(late)
    expect(page.get_by_text("FSS at edges and gaps")).to_be_attached()
    enter(page, "Windows", "7")
    line.resume()
    expect(page).to_have_url(f"{server}/?domain=full&windows=7")


def more_settings_hold_while_folded_away(page, server, line):
    stated = page.get_by_text("count as dry within a window")
    choose(page, "FSS at edges and gaps", "Count the rest as dry")
    expect(stated).to_be_attached()
    expect(page).to_have_url(f"{server}/?domain=full&windows=7&edge=zero")
    settled(page)
    # Until this answer comes, the browser still sends the controls that the server has put away.
    late = line.hold_the_answer_to(page.locator("summary", has_text="More settings").click)
    enter(page, "Windows", "9")
    line.deliver(late)
    line.resume()
    expect(page.get_by_role("combobox", name="FSS at edges and gaps")).to_have_count(0)
    expect(page).to_have_url(f"{server}/?domain=full&windows=9&edge=zero")
    expect(stated).to_be_attached()


def test_a_control_that_lags_does_not_undo_a_step(new_tab, server):
    line = Line(page := new_tab(charts=False))
    page.goto(f"{server}/compare?where=maps&valid=2022-05-16T00:00")
    expect(page.get_by_text("Take it away")).to_be_attached()
    settled(page)
    late = line.hold_the_answer_to(page.get_by_role("button", name="Next period").click)
    late += line.hold_the_answer_to(page.get_by_role("button", name="Next period").click)
    page.get_by_role("radio", name="Hits and misses").click()
    line.deliver(late)
    line.resume()
    expect(page).to_have_url(re.compile("maps=outcomes"))
    expect(page.locator(".vc-details")).to_contain_text(["2022-05-18"])
    choose(page, "End of the period", "2022-05-16 00:00")
    expect(page.locator(".vc-details")).to_contain_text(["2022-05-16"])


def test_controls_show_the_view_on_the_next_page_too(chartless_page, server):
    page = chartless_page
    page.goto(f"{server}/?case=meiyu&thresholds=10,50,80&focus=50&domain=land&windows=7")
    expect(page.get_by_text("Take it away")).to_be_attached()
    settled(page)
    page.get_by_role("link", name="Compare").click()
    expect(page.get_by_text("What was left out or assumed")).to_be_attached()
    settled(page)
    expect(page.get_by_role("textbox", name="Windows")).to_have_value("7")
    expect(page.get_by_role("combobox", name="Domain")).to_have_value("All land")
    enter(page, "Box", "120, 22, 122, 25")
    page.wait_for_url("**box=**")
    assert all(kept in page.url for kept in ("case=meiyu", "focus=50", "domain=land", "windows=7"))
