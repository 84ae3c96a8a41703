"""One word means one thing."""

import re
from collections import Counter
from pathlib import Path

import sdssp


def test_no_two_classes_share_a_name():
    sources = [path.read_text(encoding="utf-8") for path in Path(sdssp.__file__).parent.rglob("*.py")]
    names = Counter(name for source in sources for name in re.findall(r"^class (\w+)", source, re.MULTILINE))
    assert names
    assert [name for name, count in names.items() if count > 1] == []
