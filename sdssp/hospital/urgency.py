"""Which cases are marked urgent or emergency. A numeric priority is no such mark."""

import re
from functools import lru_cache

from sdssp.common.names import YES, words

_URGENT = r"(?<!non )(?<!not )(?<!semi )\b(urgent|emerg\w*|immediate|stat|add ?on)\b"


@lru_cache(maxsize=1024)
def is_urgent(text: str, heading: str = "") -> bool:
    """Whether a cell marks its case urgent: a class such as Emergent, or yes under a heading like Add-on."""
    return bool(re.search(_URGENT, words(heading if words(text) in YES else text)))
