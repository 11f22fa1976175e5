"""The service alone, with no C program and no GL."""

import os
import socket
import struct
import threading

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support.fake_layer import EVERYTHING, TEXTURE, FakeLayer, call, request

from gltex_vk._run import ledger
from gltex_vk._run.interface import board, owned, system_state
from gltex_vk._run.interface.protocol import *
from gltex_vk._run.interface.records import Malformed, decode, encode
from gltex_vk._run.launch.directory import bound_socket, open_accounts
from gltex_vk._run.service import server
from gltex_vk._run.service.areas import new_area
from gltex_vk._run.service.handover import BUFFER_COUNT
from gltex_vk._run.service.programs import Program
from gltex_vk._run.service.shared import Shared
from gltex_vk._run.settings import Settings
from gltex_vk._vulkan import backend
from gltex_vk._vulkan.core import instance
from gltex_vk.GL import *

T2D, INDEX8, GREY8 = GL_TEXTURE_2D, (GL_COLOR_INDEX, GL_UNSIGNED_BYTE), (GL_RED, GL_UNSIGNED_BYTE)
INTERLACE = 1 << owned.CAPABILITIES.index(GL_INTERLACE_SGIX)
COLOR = request(Request.REFRESH, Refresh(TEXTURE, 0, 0, False))


@pytest.fixture(scope="module")
def run_settings(tmp_path_factory, shared_backend):
    made = Settings([], directory=str(tmp_path_factory.mktemp("run")))
    for file in open_accounts(made):
        file.close()
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(backend, "Backend", lambda index: shared_backend)
        yield made


@pytest.fixture(scope="module")
def shared(run_settings):
    return Shared(run_settings)


@pytest.fixture
def layer(shared):
    opened = FakeLayer(Program(shared))
    opened.open()
    return opened


def names(played):
    return [each.name for each in played if each.name.startswith("gl")]


def only(played, name):
    (found,) = (each.details for each in played if each.name == name)
    return found


def indices(*values, level=0):
    shape = (T2D, level, GL_COLOR_INDEX8_EXT, len(values), 1, 0)
    return call("glTexImage2D", *shape, *INDEX8, data=bytes(values))


def palette(*reds):
    entries = bytes(byte for red in reds for byte in (red, 1, 2))
    return call("glColorTable", T2D, GL_RGB8, len(reds), GL_RGB, GL_UNSIGNED_BYTE, data=entries)


def sub_image(x, y, width, height, data, enabled=0):
    level = LevelShape(64, 64, 1, GL_RGBA8, 0)
    region = (T2D, 0, x, y, width, height)
    return call("glTexSubImage2D", *region, *GREY8, data=data, level=level, enabled=enabled)


def test_indices_reach_the_systems_gl_only_as_colours_and_only_when_asked(layer, shared_backend):
    before = shared_backend.counters.dispatches
    assert names(layer.run(indices(1, 0), indices(3, level=1), palette(30, 60))) == []
    levels = [each.details for each in layer.run(COLOR) if each.name == "glTexImage2D"]
    assert [level[:5] for level in levels] == [(T2D, 0, GL_RGB8, 2, 1), (T2D, 1, GL_RGB8, 1, 1)]
    assert layer.data(levels[0][-1], 8) == [60, 1, 2, 255, 30, 1, 2, 255]
    assert layer.data(levels[1][-1], 4) == [60, 1, 2, 255]
    assert shared_backend.counters.dispatches == before + 1


def test_a_sub_image_recolours_only_its_own_texels(layer):
    layer.run(
        call("glTexImage2D", T2D, 0, GL_COLOR_INDEX8_EXT, 64, 64, 0, *INDEX8, data=bytes(4096)),
        COLOR,
    )
    patch = call("glTexSubImage2D", T2D, 0, 5, 6, 2, 3, *INDEX8, data=bytes(6))
    images = [each for each in layer.run(patch, COLOR) if "Image" in each.name]
    assert [(each.name, each.details[2:6]) for each in images] == [
        ("glTexSubImage2D", (5, 6, 2, 3))
    ]


def test_small_sub_images_of_any_size_share_one_dispatch(layer, shared_backend):
    before = shared_backend.counters.dispatches
    played = layer.run(*(sub_image(i, 0, 1 + i % 7, 3, bytes([i] * 21)) for i in range(50)))
    made = [each.details for each in played if each.name == "glTexSubImage2D"]
    assert [layer.data(each[-1], 4 * each[4] * each[5])[::4] for each in made] == [
        [i] * 3 * (1 + i % 7) for i in range(50)
    ]
    assert shared_backend.counters.dispatches == before + 1


def test_a_checked_plan_does_not_let_a_later_call_out_of_bounds(layer):
    played = layer.run(sub_image(0, 0, 2, 1, b"ab"), sub_image(63, 0, 2, 1, b"ab"))
    assert names(played) == ["glTexSubImage2D"]
    assert decode(Result, only(played, "ERROR")).value == GL_INVALID_VALUE


@pytest.mark.parametrize("order", [(0, 1), (1, 0)])
def test_two_fields_go_over_as_one_frame(layer, order):
    fields = (sub_image(0, 4 + y, 1, 3, bytes([y, 2 + y, 4 + y]), INTERLACE) for y in order)
    frame = only(layer.run(*fields), "glTexSubImage2D")
    assert frame[2:6] == (0, 4, 1, 6) and layer.data(frame[-1], 24)[::4] == [0, 1, 2, 3, 4, 5]


def test_one_field_takes_as_many_calls_whatever_its_height(layer):
    low, high = (names(layer.run(sub_image(0, 1, 8, h, bytes(8 * h), INTERLACE))) for h in (2, 30))
    assert low == high and high.count("glTexSubImage2D") == 1


class RecordedBuffer:
    """Stands in for an exported buffer, and notes what is done to it among the replies."""

    memory_bytes, dedicated = 1 << 20, False

    def __init__(self, real, log, semaphores):
        self.buffer, self.has_semaphores, self._log = real.new_buffer(4096), semaphores, log
        self._counters = real.counters

    def take_descriptors(self):
        return [os.open(os.devnull, os.O_RDONLY) for _ in range(3 if self.has_semaphores else 1)]

    def drop_semaphores(self):
        self.has_semaphores = False

    def acquire(self):
        self._log.append(("acquire", self, self._counters.dispatches))

    def release(self):
        self._log.append(("release", self, self._counters.dispatches))


@pytest.fixture
def sharing(shared, shared_backend, monkeypatch):
    def start(abilities, *errors):
        """`errors` are what glGetError gives after importing the memory, and the semaphores."""
        log = []
        monkeypatch.setattr(
            shared_backend,
            "share_buffer",
            lambda size, semaphores: RecordedBuffer(shared_backend, log, semaphores),
        )
        layer = FakeLayer(Program(shared))
        played = layer.open(abilities, b"".join(shared_backend.adapter.uuids))
        assert played[0].name == "KEEP_ERRORS"
        assert [each.name for each in played].count("REPORT") == len(errors)
        layer.run(*(request(Request.RESULT, Result(error)) for error in errors))
        return layer, log

    return start


def turns(layer, log, count):
    """Each reply's actions. It must have written one buffer between taking and giving it."""
    replies = [layer.run(sub_image(0, 0, 1, 1, b"a")) for _ in range(count)]
    for (first, buffer, before), (second, same, after) in zip(log[::2], log[1::2], strict=True):
        assert (first, second, same, after) == ("acquire", "release", buffer, before + 1)
    buffers = [buffer for _, buffer, _ in log[::2]]
    assert (
        len(set(buffers)) == BUFFER_COUNT > 1 and buffers[BUFFER_COUNT:] == buffers[:-BUFFER_COUNT]
    )
    return replies


def test_gl_waits_for_vulkan_and_signals_it_by_semaphores(sharing):
    for played in turns(*sharing(EVERYTHING, 0, 0), 2 * BUFFER_COUNT):
        assert names(played) == [
            *("glWaitSemaphoreEXT", "glBindBuffer", "glTexSubImage2D"),
            *("glSignalSemaphoreEXT", "glFlush"),
        ]
        waited, signalled = (only(played, f"gl{verb}SemaphoreEXT") for verb in ("Wait", "Signal"))
        assert waited[0] != signalled[0] and waited[1] == signalled[1] == 1


@pytest.mark.parametrize(
    ("abilities", "errors"),
    [(EVERYTHING & ~Ability.SEMAPHORES, [0]), (EVERYTHING, [0, GL_INVALID_VALUE])],
    ids=["not_offered", "not_imported"],
)
def test_without_semaphores_a_buffers_fence_is_awaited_before_its_next_turn(
    sharing, abilities, errors
):
    layer, log = sharing(abilities, *errors)
    replies = turns(layer, log, 2 * BUFFER_COUNT)
    assert not any(buffer.has_semaphores for _, buffer, _ in log)
    for played in replies[: BUFFER_COUNT - 1]:
        assert names(played) == ["glBindBuffer", "glTexSubImage2D", "glFenceSync"]
    awaited = []
    for played in replies[BUFFER_COUNT - 1 :]:
        assert names(played)[1:] == [
            "glTexSubImage2D",
            "glFenceSync",
            "glClientWaitSync",
            "glDeleteSync",
        ]
        awaited.append(only(played, "glClientWaitSync")[0].value)
    # Each buffer's register was taken when it was imported, so they are in the ring's order.
    assert awaited[:BUFFER_COUNT] == sorted(set(awaited)) and awaited[BUFFER_COUNT] == awaited[0]


def test_a_failed_import_falls_back_on_reading_back(sharing):
    layer, log = sharing(EVERYTHING & ~Ability.SEMAPHORES, GL_INVALID_OPERATION)
    made = only(layer.run(sub_image(0, 0, 1, 1, b"\x07")), "glTexSubImage2D")
    assert layer.data(made[-1], 4) == [7, 0, 0, 255] and log == []


@pytest.mark.parametrize("device", [None, "0"])
def test_the_display_is_consulted_only_to_number_devices(run_settings, monkeypatch, device):
    asked, real = [], instance.instance
    monkeypatch.delenv("GLTEX_VK_DEVICE", raising=False)
    monkeypatch.setattr(instance, "instance", lambda **wish: asked.append(wish) or real())
    monkeypatch.setattr(backend, "Backend", lambda index: None)
    Shared(run_settings._replace(device=device)).backend()
    assert asked == [{"for_windows": device is not None}]


def test_nothing_is_shared_with_another_device(shared):
    assert FakeLayer(Program(shared)).open(EVERYTHING, b"x" * 32) == []


def _recipe():
    found = {"environment": GL_MODULATE, "min_filter": GL_LINEAR, "width": 4, "luminance_bits": 8}
    queries = system_state.UNIT_QUERIES.items()
    answers = [found.get(name, 0) for name, query in queries for _ in range(query.values)]
    key = RecipeKey(1, 1, 0, 0, False, 0, Fragments.GEOMETRY, Color(0, 0, 0, 0))
    unit = UnitKey(TEXTURE, True, 1, 0, GL_LINEAR_DETAIL_SGIS, 7, 1, 0)
    return request(Request.RECIPE, key, unit, tail=np.array(answers, np.float32).tobytes())


def _transfer():
    modes = [*system_state.TRANSFER_MODES.values(), *np.identity(4).flat, *[1, 0] * 10]
    return request(Request.TRANSFER, tail=np.array(modes, np.float32).tobytes())


FOUR_D = Subject(0, GL_TEXTURE_4D_SGIS, 2)
SCALE = (T2D, GL_POST_TEXTURE_FILTER_SCALE_SGIX)
VALID = [
    _transfer(),
    indices(1, 0),
    palette(30, 60),
    call("glColorSubTable", T2D, 1, 1, GL_RGB, GL_UNSIGNED_BYTE, data=b"abc"),
    COLOR,
    call("glTexSubImage2D", T2D, 0, 1, 0, 1, 1, *INDEX8, data=b"a"),
    call("glGetTexImage", T2D, 0, *INDEX8),
    call("glGetTexLevelParameteriv", T2D, 0, GL_TEXTURE_INDEX_SIZE_EXT),
    call("glGenerateMipmap", T2D),
    request(Request.PUSH, Pushed(0, GL_TEXTURE_BIT, 1), tail=bytes(4 * len(system_state.TARGETS))),
    call("glTexParameterfv", *SCALE, data=struct.pack("4f", 2, 1, 1, 1)),
    _recipe(),
    request(Request.POP, Pushed(0, 0, 0)),
    request(Request.FORGET, Redefined(TEXTURE, 0)),
    call("glTexImage2D", T2D, 0, GL_RGBA8, 2, 2, 0, *GREY8, data=b"abcd"),
    sub_image(0, 0, 2, 2, b"abcd", INTERLACE),
    call("glDrawPixels", 2, 1, *GREY8, data=b"ab"),
    call("glReadPixels", 0, 0, 1, 1, *GREY8, data=bytes(8)),
    request(Request.ADOPT, Adopted(TEXTURE, 1, LevelShape(1, 1, 1, GL_RGB8, 0)), tail=bytes(16)),
    call("glTexImage2D", T2D, 0, GL_RGBA8, 3, 3, 1, *GREY8, data=bytes(9)),
    COLOR,
    _recipe(),
    call(
        "glTexImage4DSGIS",
        FOUR_D.target,
        0,
        GL_RGB8,
        1,
        1,
        1,
        2,
        0,
        *GREY8,
        data=b"ab",
        subject=FOUR_D,
    ),
    request(Request.DELETE, TEXTURE),
]
WORDS = st.sampled_from([0, 1, 2, 3, 7, 8, 255, 4096, 2**31 - 1, 2**31, 2**32 - 1, 0x7FC00000])


def test_the_fuzzers_requests_are_valid(layer):
    assert not {"ERROR", "SAY"} & {each.name for each in layer.run(*VALID)}


@settings(max_examples=1200)
@given(data=st.data())
def test_a_damaged_queue_is_refused_or_answered_and_nothing_else(shared, data):
    requests = list(VALID)
    index = data.draw(st.integers(0, len(requests) - 1))
    damaged = bytearray(requests[index])
    for _ in range(data.draw(st.integers(1, 3))):
        place = 4 * data.draw(st.integers(0, len(damaged) // 4 - 1))
        struct.pack_into("I", damaged, place, data.draw(WORDS | st.integers(0, 2**32 - 1)))
    requests[index] = bytes(damaged[: data.draw(st.none() | st.integers(0, len(damaged)))])
    layer = FakeLayer(Program(shared))
    layer.open()
    try:
        played = layer.run(*requests)
    except Malformed:
        return
    pointers = [value for each in played if each.name.startswith("gl") for value in each.details]
    offsets = [p.value for p in pointers if isinstance(p, tuple) and p.kind is Argument.DATA]
    assert all(0 <= offset <= len(layer.reply) for offset in offsets)


def test_shared_memory_cannot_be_shrunk_under_the_service():
    area = new_area(4096)
    with pytest.raises(PermissionError):
        os.ftruncate(area.descriptor, 0)
    os.close(area.descriptor)


@pytest.fixture
def connect(run_settings, monkeypatch, tmp_path):
    monkeypatch.setattr(server, "warm_up", lambda shared: iter(()))
    monkeypatch.chdir(tmp_path)
    listener = bound_socket(".", board.SOCKET_NAME, socket.SOCK_SEQPACKET)
    listener.listen()
    lifeline, its_end = socket.socketpair()
    thread = threading.Thread(target=server.Server(run_settings, listener, its_end).serve)
    thread.start()
    opened = [lifeline]

    def new_connection():
        opened.append(socket.socket(socket.AF_UNIX, socket.SOCK_SEQPACKET))
        opened[-1].connect(board.SOCKET_NAME)
        return opened[-1]

    yield new_connection
    for each in opened:
        each.close()
    thread.join()
    listener.close()
    its_end.close()


@pytest.mark.parametrize(
    "order",
    [
        b"short",
        encode(Order(99, 1, 1, 0)),
        encode(Order(Command.RUN, 1, 1, 64)),
        encode(Order(Command.RESIZE, 1, 1, -1)),
    ],
)
def test_a_bad_order_ends_only_its_own_connection(connect, order):
    bad, good = connect(), connect()
    bad.send(order)
    answer = bad.recv(1000)
    assert decode(Answer, answer).failed and b"bad request" in answer and bad.recv(1) == b""
    good.send(encode(Order(Command.RESIZE, 1, 1, 4096)))
    assert decode(Answer, good.recv(1000)) == (False, 4096, 0, 0)


def test_another_users_process_is_turned_away(connect, monkeypatch):
    stranger = os.geteuid() + 1
    monkeypatch.setattr(os, "geteuid", lambda: stranger)
    assert connect().recv(1) == b""


def test_errors_are_still_counted_when_their_reasons_are_too_many(tmp_path):
    names = board.LEDGER_KEYS_NAME, board.LEDGER_COUNTS_NAME
    (tmp_path / board.LEDGER_COUNTS_NAME).touch()
    book = ledger.Ledger(str(tmp_path))
    for offset in range(3000):
        book.add("errors", "glTexSubImage2D", "GL_INVALID_VALUE", f"xoffset {offset}")
    book.add("errors", "glTexSubImage2D", "GL_INVALID_ENUM", "type 7")
    totals = ledger.totals(*((tmp_path / name).read_bytes() for name in names))
    assert totals.total() == 3001
    assert [count for key, count in totals.items() if "GL_INVALID_ENUM" in key] == [1]
