"""Whatever a report can name has a sentence on what to do about it."""

import re

import pytest

from gltex_vk._run.interface import board, owned, unimplemented
from gltex_vk._run.report import advice
from gltex_vk._run.service.feature_names import Feature
from gltex_vk._spec.names import enum_name
from gltex_vk._spec.pixel_formats import FORMATS

SENTENCES = {
    sentence
    for table in (advice.REPLACEMENTS, advice.UNIMPLEMENTED, advice.REMEDIES)
    for sentence in table.values()
}


def test_each_feature_has_a_replacement_and_no_row_is_spare():
    named = (*owned.CAPABILITIES, *owned.ENUMS.intersection(FORMATS))
    features = {*Feature, *(row.value for row in board.Feature), *map(enum_name, named)}
    assert advice.REPLACEMENTS.keys() == features | {"GL_RGB2_EXT"}


def test_each_unimplemented_name_has_one():
    given = {advice.for_unimplemented(row.name, row.extensions) for row in unimplemented.NAMES}
    assert given == set(advice.UNIMPLEMENTED.values())


def test_each_is_one_sentence():
    assert [text for text in SENTENCES if ". " in text or not text.endswith(".")] == []


def test_the_gl_names_in_them_are_the_registrys():
    with open("/usr/share/khronos-api/gl.xml") as file:
        known = set(re.findall(r"\w+", file.read()))
    named = set(re.findall(r"\b(?:gl[A-Z]\w+|GL_\w+[^\W_])\b", " ".join(SENTENCES)))
    assert named and named - known == set()


@pytest.mark.parametrize(
    ("code", "reason", "words"),
    [
        ("GL_INVALID_VALUE", "border is 1, but IMPACT systems have no borders", "that machine's"),
        ("GL_INVALID_VALUE", "width is 3, and must be a power of two", "Pad or scale"),
        ("GL_INVALID_VALUE", "width is -1, and may not be negative", "Bring the number"),
        ("GL_STACK_OVERFLOW", "the stack is full", "keeps the rule"),
    ],
)
def test_an_errors_remedy_follows_its_reason_and_then_its_code(code, reason, words):
    assert words in advice.for_error(code, reason)
