"""Choosing the device that another API reports."""

from types import SimpleNamespace

from gltex_vk._vulkan.core.instance import choose_adapter


def test_a_uuid_decides_unless_the_user_has(monkeypatch):
    kinds = [("software", True), ("integrated", True), ("discrete", True), ("discrete", False)]
    adapters = [
        SimpleNamespace(index=i, name=kind, kind=kind, usable=usable, uuids=(b"driver", b"%d" % i))
        for i, (kind, usable) in enumerate(kinds)
    ]
    monkeypatch.delenv("GLTEX_VK_DEVICE", raising=False)
    uuids = (b"0", b"1", b"3", b"driver", None)
    assert [choose_adapter(adapters, None, uuid).index for uuid in uuids] == [0, 1, 2, 2, 2]
    assert choose_adapter(adapters, 0, b"1").index == 0
    monkeypatch.setenv("GLTEX_VK_DEVICE", "software")
    assert choose_adapter(adapters, None, b"1").index == 0


def test_an_adapter_has_two_uuids(shared_backend):
    driver, device = shared_backend.adapter.uuids
    assert len(driver) == len(device) == 16 and any(driver) and any(device)
