"""An X server of a test's own, with what a person and a window manager would do to it."""

import contextlib
import ctypes
import subprocess
from ctypes import byref, c_char_p, c_int, c_long, c_uint, c_ulong, c_void_p

import numpy as np
from PIL import ImageGrab

_CLIENT_MESSAGE = 33


class _ClientMessage(ctypes.Structure):
    _fields_ = (
        *(("type", c_int), ("serial", c_ulong), ("send_event", c_int), ("display", c_void_p)),
        *(("window", c_ulong), ("message_type", c_ulong), ("format", c_int)),
        ("data", c_long * 24),  # five, and then room for the largest XEvent
    )


class Screen:
    def __init__(self, name):
        self.name = name
        self._x = x = ctypes.CDLL("libX11.so.6")
        x.XOpenDisplay.restype = c_void_p
        x.XDefaultRootWindow.restype = x.XInternAtom.restype = c_ulong
        self._display = c_void_p(x.XOpenDisplay(name.encode()))
        assert self._display

    def disconnect(self):
        self._x.XCloseDisplay(self._display)

    def grab(self):
        """(height, width, RGB), from the top."""
        return np.asarray(ImageGrab.grab(xdisplay=self.name)).astype(int)

    def window(self, title):
        x, display = self._x, self._display
        root, unused = c_ulong(x.XDefaultRootWindow(display)), c_ulong()
        children, count, found = ctypes.POINTER(c_ulong)(), c_uint(), []
        x.XQueryTree(display, root, byref(unused), byref(unused), byref(children), byref(count))
        for child in map(c_ulong, children[: count.value]):
            name = c_char_p()
            x.XFetchName(display, child, byref(name))
            found += [child] * (name.value == title.encode())
            x.XFree(name)
        x.XFree(children)
        (window,) = found
        return window

    def resize(self, window, width, height):
        self._x.XResizeWindow(self._display, window, width, height)
        self._x.XSync(self._display, False)

    def ask_to_close(self, window):
        protocols, delete = (
            self._x.XInternAtom(self._display, name, False)
            for name in (b"WM_PROTOCOLS", b"WM_DELETE_WINDOW")
        )
        event = _ClientMessage(_CLIENT_MESSAGE, window=window, message_type=protocols, format=32)
        event.data[0] = delete
        self._x.XSendEvent(self._display, window, False, c_long(0), byref(event))
        self._x.XSync(self._display, False)


@contextlib.contextmanager
def x_display(width, height):
    """Starts a server, and yields its name for DISPLAY."""
    command = ["Xvfb", "-displayfd", "1", "-nolisten", "tcp", "-noreset"]
    command += ["-screen", "0", f"{width}x{height}x24"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as server:
        try:
            yield f":{int(server.stdout.readline())}"
        finally:
            server.terminate()


@contextlib.contextmanager
def x_screen(width, height):
    with x_display(width, height) as name:
        screen = Screen(name)
        try:
            yield screen
        finally:
            screen.disconnect()
