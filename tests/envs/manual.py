"""The snippets of the how-to that need a library which the tests of the manual may lack."""

from tests.test_docs import BLOCK, ROOT


def snippet_with(words):
    page = (ROOT / "docs" / "how-to" / "reinforcement-learning.md").read_text("utf-8")
    (code,) = (code for _, _, code in BLOCK.findall(page) if words in code)
    return code
