"""Plays scripts on the JVM trial, twice, and prints the seconds of the second time as JSON.

Takes the trial's folder and an APK's name. Standard input has the scripts: each step is null for Back, or the id, class
and text of the view to tap. A script ends where its view is missing.
"""

import importlib
import json
import sys
import time
from typing import Any

Step = list[str] | None


def timed(phone: Any, *commands: str) -> float | None:
    start = time.monotonic()
    is_done = all(phone.send(command) == "ok" for command in commands)
    return time.monotonic() - start if is_done else None


def play(trial: Any, phone: Any, script: list[Step]) -> list[float]:
    times = []
    for step in script:
        views = [it for it in phone.nodes() if [it.get("resource-id"), it.get("class"), it.get("text")] == step]
        command = f"tap {trial.centre(views[0])}" if views else "key back"
        seconds = timed(phone, command, "dump") if views or step is None else None
        if seconds is None or phone.state["activity"] == "-":
            break
        times.append(seconds)
    return times


def main(folder: str, apk: str) -> None:
    scripts = json.load(sys.stdin)
    sys.path.insert(0, folder)
    trial = importlib.import_module("phone")
    trial.translate([apk])
    start = time.monotonic()
    phone = trial.Phone(apk)
    first_screen = timed(phone, "launch", "dump") and time.monotonic() - start
    resets, events = [], []
    for script in scripts * 2:
        resets.append(timed(phone, "clear", "launch", "dump"))
        events.append(play(trial, phone, script))
    phone.close()
    warm = slice(len(scripts), None)
    print(json.dumps({"first_screen": first_screen, "resets": resets[warm], "events": events[warm]}))


if __name__ == "__main__":
    main(*sys.argv[1:])
