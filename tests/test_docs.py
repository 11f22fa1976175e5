"""The examples and the documents' code samples run, and generated text is current."""

import re
import sys

import numpy as np
import pytest
from PIL import Image
from support.process import ROOT, python, run

from gltex_vk import GL

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
SAMPLES = {
    f"{page.name}-{index}": code
    for page in PAGES
    for index, code in enumerate(re.findall(r"```python\n(.*?)```", page.read_text(), re.DOTALL))
}


@pytest.mark.parametrize("sample", SAMPLES)
def test_code_sample(tmp_path, sample):
    done = python(SAMPLES[sample], cwd=tmp_path)
    assert done.returncode == 0, done.stderr


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    links = re.findall(r"\]\(([^):#]+)[#)]", page.read_text())
    assert [link for link in links if not (page.parent / link).exists()] == []


def picture_of(example, tmp_path):
    done = run(sys.executable, ROOT / "examples" / f"{example}.py", tmp_path / "out.png")
    assert done.returncode == 0, done.stderr
    with Image.open(tmp_path / "out.png") as picture:
        return np.asarray(picture).astype(int)


def test_interlaced_video_weaves_its_two_fields(tmp_path):
    picture = picture_of("interlaced_video", tmp_path)
    frame = picture[34:520, 740:1460]
    assert (frame[1::2] == picture[34:277, 10:730]).all() and frame.std() > 50
    assert (frame[0::2] == picture[311:554, 10:730]).all()


def test_detail_appears_only_under_magnification(tmp_path):
    plain, detailed = (
        half[40:250] for half in np.vsplit(picture_of("detail_texture", tmp_path), 2)
    )
    added = [abs(panel).mean() for panel in np.hsplit(detailed - plain, 4)]
    assert added == sorted(added) and added[0] == 0 and added[3] > 10


def test_borders_remove_the_seam(tmp_path):
    panels = np.hsplit(picture_of("bordered_tiles", tmp_path)[40:200], 3)
    _, stepped, seamless = (abs(panel[:, 181] - panel[:, 180]).max() for panel in panels)
    assert seamless <= 5 and stepped > 40


def test_palette_frames_differ(tmp_path):
    frames = np.hsplit(picture_of("palette_cycling", tmp_path), 4)
    assert len({frame.tobytes() for frame in frames}) == 4


def test_the_vulkan_renderer_sees_grey_levels_and_their_mean_far_away(tmp_path):
    picture = picture_of("vulkan_offscreen", tmp_path)
    assert (picture[..., :3] == picture[..., :1]).all() and (picture[..., 3] == 255).all()
    assert (picture[:10, :, 0] == 130).all()
    assert (picture[-20:, :, 0].min(), picture[-20:, :, 0].max()) == (30, 230)


def test_the_support_tables_are_current():
    assert run(sys.executable, ROOT / "tools/generate_docs.py", "--check").returncode == 0


def test_the_enums_have_the_registrys_values():
    sys.path.insert(0, str(ROOT / "tools"))
    from generate_enums import read_enums

    registry = read_enums("/usr/share/khronos-api/gl.xml")
    ours = {name: getattr(GL, name) for name in dir(GL) if name in registry}
    assert len(ours) > 3000 and ours == {name: registry[name] for name in ours}
