"""The table of canonical types."""

import gc
import weakref

from floundercheck.domain.types import GROUND, Type, canonical


def test_a_type_that_nothing_uses_is_freed():
    draft = Type(cases={("seldom_used", 1): [(GROUND,)]})
    made = weakref.ref(canonical(draft)[0])
    gc.collect()
    assert made() is None
