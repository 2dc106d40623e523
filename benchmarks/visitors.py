"""Many visitors on loopback, against one alone: python -m benchmarks.visitors [--visitors 100] [--changes 18]

Visitors speak Streamlit's own protocol, since so many browsers would measure the machine and not the server.
"""

import argparse
import asyncio
import random
import re
import time
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import psutil
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets.asyncio.client import ClientConnection, connect

import verifcore
from benchmarks.servers import Server, serving
from verifcore.matching.open_case import OpenCase

_PAUSE_SECONDS = 10
_CHANGES_ALONE = 18
_CONTROLS = {"thresholds": "Amounts in mm", "box": "Box", "windows": "Windows"}


@dataclass
class Visitor:
    socket: ClientConnection
    query: str = "preset=typed"
    widgets: dict[str, str] = field(default_factory=dict)
    settings: dict[str, str] = field(default_factory=dict)

    async def run(self) -> str:
        """Send the controls as they stand, and return the HTML of the answer."""
        request, html = BackMsg(), []
        request.rerun_script.query_string = self.query
        for key, text in self.settings.items():
            request.rerun_script.widget_states.widgets.add(id=self.widgets[key], string_value=text)
        await self.socket.send(request.SerializeToString())
        while not (answer := ForwardMsg.FromString(await self.socket.recv(decode=False))).HasField(
            "script_finished"
        ):
            element = answer.delta.new_element
            if answer.HasField("page_info_changed"):
                self.query = answer.page_info_changed.query_string
            if not element.html.body.startswith("<style"):
                html.append(element.html.body)
            for key, label in _CONTROLS.items():
                if element.text_input.label.startswith(label):
                    self.widgets[key] = element.text_input.id
        return "".join(html)


@dataclass(frozen=True)
class Answer:
    seconds: float
    settings: dict[str, Any]
    html: str


def new_value(key: str, dice: random.Random) -> str:
    if key == "box":
        return f"119,{dice.uniform(21.5, 22.8):.4f},123,{dice.uniform(24.5, 25.5):.4f}"
    if key == "windows":
        return ",".join(map(str, dice.sample(range(1, 42, 2), 7)))
    return ",".join(
        f"{mm * dice.uniform(0.9, 1.1):.3f}" for mm in (1, 5, 10, 25, 50, 100, 150, 200, 350, 500)
    )


async def visit(server: Server, seed: int, pause: float, changes: int) -> list[Answer]:
    dice, answers = random.Random(seed), []
    await asyncio.sleep(dice.uniform(0, pause))
    async with connect(
        f"ws://{server.address}/_stcore/stream", max_size=None, compression=None, proxy=None
    ) as socket:
        visitor = Visitor(socket)
        await visitor.run()
        for _ in range(changes):
            await asyncio.sleep(dice.uniform(0.8, 1.2) * pause)
            key = dice.choice(list(_CONTROLS))
            visitor.settings[key] = new_value(key, dice)
            asked = time.perf_counter()
            html = await visitor.run()
            answers.append(Answer(time.perf_counter() - asked, dict(visitor.settings), html))
    return answers


def is_right(answer: Answer, case: OpenCase) -> bool:
    result = verifcore.verify(case, **answer.settings).sel(model="good").sel(threshold=200, method="nearest")
    counts = dict(re.findall(r'data-count="(\w+)">([\d,]+)<', answer.html))
    widest = result.isel(window=-1)
    fss = re.search(
        rf'data-fss="{result.threshold.item():g}/{widest.window.item()}">([\d.]+)†?<', answer.html
    )
    return (
        len(counts) == 4
        and all(text == f"{result[name].item():,}" for name, text in counts.items())
        and fss is not None
        and fss[1] == f"{widest.fss.item():.2f}"
        and "vc-error" not in answer.html
    )


async def measure(server: Server, visitors: int, changes: int) -> None:
    process = psutil.Process(server.pid)
    await visit(server, 0, 0, _CHANGES_ALONE)
    alone = np.median([answer.seconds for answer in await visit(server, 1, 1, _CHANGES_ALONE)])
    server_before, own_before = sum(process.cpu_times()[:2]), time.process_time()
    everyone = asyncio.gather(*(visit(server, 2 + n, _PAUSE_SECONDS, changes) for n in range(visitors)))
    megabytes = []
    for _ in range(6):
        await asyncio.sleep(changes * _PAUSE_SECONDS / 6)
        megabytes.append(f"{process.memory_info().rss / 1e6:.0f}")
    answers = [answer for visits in await everyone for answer in visits]
    runs = len(answers) + visitors
    server_cpu, own_cpu = sum(process.cpu_times()[:2]) - server_before, time.process_time() - own_before
    middle, slow = np.percentile([answer.seconds for answer in answers], [50, 95])
    print(
        f"alone {alone:.3f} s; among {visitors} median {middle:.3f} s, 95 % within {slow:.3f} s: {slow / alone:.1f}×"
    )
    print(f"processor time for an answer: server {server_cpu / runs:.3f} s, visitors {own_cpu / runs:.3f} s")
    print(f"memory at even intervals: {', '.join(megabytes)} MB", flush=True)
    case = OpenCase(verifcore.load_case("sample:typhoon"))
    wrong = [answer for answer in answers if not is_right(answer, case)]
    print(f"{len(answers) - len(wrong)} of {len(answers)} answers right")
    for answer in wrong[:3]:
        print(f"Wrong for {answer.settings}:", re.sub(r"<[^>]*>", " ", answer.html), sep="\n")


if __name__ == "__main__":
    parser = argparse.ArgumentParser()
    parser.add_argument("--visitors", type=int, default=100)
    parser.add_argument(
        "--changes", type=int, default=18, help=f"of each visitor, one every {_PAUSE_SECONDS} s"
    )
    asked = parser.parse_args()
    with serving() as started:
        asyncio.run(measure(started, asked.visitors, asked.changes))
