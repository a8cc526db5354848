# SPDX-License-Identifier: GPL-3.0-or-later
"""A virtual display, and a user at it, whose mouse and keyboard are the X server's own."""

import contextlib
import json
import re
import socket
import subprocess
import sys

from .examples import environment
from .flow import wait_until

LEFT, RIGHT, WHEEL_UP, WHEEL_DOWN = 1, 3, 4, 5


@contextlib.contextmanager
def display():
    """Gives the variables that send a program to it."""
    command = ["Xvfb", "-displayfd", "1", "-screen", "0", "1366x768x24", "-noreset"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            name = f":{server.stdout.readline().strip()}"
            yield {"DISPLAY": name, "GDK_BACKEND": "x11", "QT_QPA_PLATFORM": "xcb"}
        finally:
            server.terminate()


class User(contextlib.AbstractContextManager):
    """Starts a program with a tuning panel. `ask` evaluates an expression there: see remote.py."""

    def __init__(self, screen, folder, devices, *words, **how):
        self.devices, self._said = devices, folder / "said"
        self._env = environment(folder) | devices.environment() | screen
        self._env["XDG_RUNTIME_DIR"] = str(folder)
        folder.chmod(0o700)
        ours, theirs = socket.socketpair()
        command = [sys.executable, "-m", "support.remote", theirs.fileno(), *words]
        with theirs, self._said.open("a") as said:
            self.program = subprocess.Popen(
                list(map(str, command)),
                env=self._env,
                pass_fds=[theirs.fileno()],
                stdout=said,
                stderr=said,
                **how,
            )
        with ours:
            ours.settimeout(120)
            self._line = ours.makefile("rw")

    def __enter__(self):
        try:
            self.wait_for("window.isVisible()")
            self.do("windowfocus", "--sync", self.ask("int(window.window().winId())"))
        except BaseException:
            self.__exit__()
            raise
        return self

    def __exit__(self, *_):
        self.program.kill()
        self.program.wait()

    def said(self):
        """Without what GNU Radio 3.10.12 says when it first runs in a new home."""
        return re.sub(r"vmcircbuf_prefs::get :info: .*\n", "", self._said.read_text())

    def forget_what_was_said(self):
        self._said.write_text("")

    def ask(self, expression):
        with contextlib.suppress(ConnectionError):
            print(expression, file=self._line, flush=True)
            if answer := self._line.readline():
                return json.loads(answer)
        raise AssertionError(f"the program has ended: {self.said()}")

    def wait_for(self, expression):
        wait_until(lambda: self.ask(expression))

    def freeze_until_heard(self, count):
        """Holds the program's GIL until the sound card has had so many samples, if it ever has."""
        grown = f"until [ $(wc -c <{self._said.with_name('speaker')}) -ge {4 * count} ]"
        command = f"timeout 60 sh -c '{grown}; do sleep 0.1; done'"
        return self.ask(f"holding_the_gil({command!r})") == 0

    def do(self, *words):
        subprocess.run(["xdotool", *map(str, words)], env=self._env, check=True, timeout=60)

    def at(self, freq, down=0.25):
        """The screen's pixel for a frequency, so far down the plots; 0.5 is in the waterfall."""
        return self.ask(f"place(plots, plots.x_of({freq}) - 0.5, {down} * plots.height())")

    def on(self, widget, across=0.5):
        return self.ask(f"place({widget}, {across} * {widget}.width(), {widget}.height() / 2)")

    def click(self, place, button=LEFT, times=1, holding=None):
        click = ["click", "--repeat", times, "--delay", 1, button]
        held = ["keydown", holding, *click, "keyup", holding]
        self.do("mousemove", *place, *(held if holding else click))

    def drag(self, start, end):
        self.do("mousemove", *start, "mousedown", LEFT, "mousemove", *end, "mouseup", LEFT)

    def press(self, *keys):
        self.do("key", *keys)

    def enter(self, text):
        self.click(self.on("window.readout"))
        self.do("type", "--delay", 1, "--", text + "\r")

    def choose(self, mode):
        self.click(self.on(f"window.modes['{mode}']"))

    def picture(self, path):
        assert self.ask(f"window.window().grab().save({str(path)!r})")
