"""--report FILE.html, as a real browser shows it."""

import html
import json
import os
import re
import shutil

from support.process import ROOT, run

HOSTILE = "<img src=x onerror=\"document.title='broken'\">&amp;<!--"
FLAGS = (
    *("--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"),
    *("--disable-background-networking", "--disable-component-update"),
    *["--no-sandbox"] * (os.geteuid() == 0),
)
# The page forbids scripts, so one around it does the measuring.
VIEWER = """<!DOCTYPE html><meta charset=utf-8>
<iframe style="width: 1100px; color-scheme: light" srcdoc="PAGE"></iframe>
<iframe style="width: 320px; color-scheme: dark" srcdoc="PAGE"></iframe>
<script>onload = () => document.body.textContent = JSON.stringify([0, 1].map(index => {
  const view = frames[index], page = view.document, root = page.documentElement;
  const all = selector => [...page.querySelectorAll(selector)];
  const style = view.getComputedStyle(page.body);
  return {
    title: page.title,
    command: all("pre")[0].textContent,
    rows: all("tbody tr").map(row => [row.closest("section").id, ...[...row.cells].map(
      cell => cell.innerText.trim())]),
    images: all("img").map(image => [image.naturalWidth, image.naturalHeight]),
    outside: all("script, link, [href], [src]:not([src^='data:'])").length,
    overflow: root.scrollWidth - root.clientWidth,
    colors: [style.color, style.backgroundColor].map(color => +color.match(/\\d+/)[0]),
  };
}))</script>"""


def views_of(page, directory):
    viewer = directory / "viewer.html"
    viewer.write_text(VIEWER.replace("PAGE", html.escape(page.read_text())))
    profile = f"--user-data-dir={directory / 'profile'}"
    done = run(shutil.which("chromium"), *FLAGS, profile, "--dump-dom", viewer.as_uri())
    body = re.search(r"<body>(\[.*\])\s*</body>", done.stdout, re.DOTALL)
    assert body, done.stdout[-500:] + done.stderr
    return json.loads(html.unescape(body[1]))


def test_the_page_wide_and_light_and_narrow_and_dark(runs, tmp_path):
    source = shutil.copy(ROOT / "tests/c/callers.c", tmp_path / f"{HOSTILE}.c")
    built = tmp_path / f"{HOSTILE}{'long' * 20}"
    libraries = ("-l:libGL.so.1", "-l:libEGL.so.1", "-l:libGLU.so.1")
    compiled = run("cc", "-g", f"-I{ROOT}/tests/c", source, "-o", built, *libraries)
    assert compiled.returncode == 0, compiled.stderr
    command = ("sh", "-c", '"$1" everywhere', os.fsdecode(b"A=\xff\n</pre></title>"), built)
    runs.passes(*command, options=("-q", "--report", "page.HTML"))

    wide, narrow = views_of(tmp_path / "page.HTML", tmp_path)
    for view in (wide, narrow):
        assert (view["title"], view["outside"], view["overflow"]) == ("Porting report: sh", 0, 0)
        assert "A=\\udcff\\n</pre></title>" in view["command"]
        assert view["images"] and all(width and height for width, height in view["images"])
    assert wide["colors"][0] < 64 < 192 < wide["colors"][1]
    assert narrow["colors"][1] < 64 < 192 < narrow["colors"][0]

    rows = {(section, name.split("\n")[0]): rest for section, name, *rest in wide["rows"]}
    count, caller, advice = rows["features", "paletted texture"]
    assert count == "2" and caller.startswith(f"direct ({HOSTILE}.c:") and "GL_R8UI" in advice
    assert "vertex shader" in rows["unimplemented", "GL_SPRITE_SGIX"][2]
    assert "Pad or scale" in rows["errors", "glColorTable"][2]
    assert rows["times", "glTexImage2D"][0].endswith(" ms")


def test_the_page_of_a_program_without_gl_does_not_say_none(runs):
    runs.passes("true", options=("-q", "--report", "page.html"))
    page = (runs.directory / "page.html").read_text()
    assert "may be incomplete: no GL context" in page and "None was seen" in page
