# SPDX-License-Identifier: GPL-3.0-or-later
"""Runs a program that has a tuning panel, and answers questions about it.

usage: python -m support.remote FD PROGRAM.py|gr_hilbert ARGUMENT...

Each line that comes on the socket FD is an expression. The window's thread evaluates it, once the
display's events have been handled, and sends its value back as JSON.
"""

import ctypes
import json
import runpy
import socket
import sys
import threading

from PyQt5 import QtCore, QtWidgets


def place(widget, x, y):
    point = widget.mapToGlobal(QtCore.QPoint(round(x), round(y)))
    return point.x(), point.y()


def holding_the_gil(command):
    """Freezes all of Python until a shell command has ended."""
    return ctypes.PyDLL(None).system(command.encode())


class Answerer(QtCore.QObject):
    asked = QtCore.pyqtSignal(str)

    def __init__(self, line):
        super().__init__()
        self._line = line
        self.asked.connect(self.answer)
        threading.Thread(target=self.listen, daemon=True).start()

    def listen(self):
        for question in self._line.makefile():
            self.asked.emit(question)

    def answer(self, question):
        QtWidgets.QApplication.sync()
        (window,) = (w for w in QtWidgets.QApplication.allWidgets() if hasattr(w, "plots"))
        window.refresh()
        panel = window._panel
        names = {"window": window, "plots": window.plots, "panel": panel, "rx": panel.receiver}
        value = eval(question, globals() | names)
        self._line.sendall(json.dumps(value, default=lambda array: array.tolist()).encode() + b"\n")


if __name__ == "__main__":
    answerer = Answerer(socket.socket(fileno=int(sys.argv[1])))
    del sys.argv[:2]
    if sys.argv[0] == "gr_hilbert":
        runpy.run_module("gnuradio.hilbert", run_name="__main__")
    else:
        runpy.run_path(sys.argv[0], run_name="__main__")
