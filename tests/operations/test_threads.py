from threading import Barrier, get_ident

import pytest

from ciqiao.runtime.threads import at_once, in_threads, room_for


def test_work_overlaps_where_there_is_room_and_stays_on_this_thread_where_there_is_none():
    both = Barrier(2, timeout=30)
    with room_for(2):
        assert sorted(at_once(both.wait, both.wait)) == [0, 1]
    with room_for(1):
        assert at_once(get_ident, get_ident) == (get_ident(), get_ident())


def test_the_room_is_known_inside_a_thread():
    with room_for(1):
        [(own, inner)] = in_threads(lambda _: (get_ident(), at_once(get_ident, get_ident)), [0], 2)
    assert own != get_ident()
    assert inner == (own, own)


def test_results_keep_their_order_and_a_failure_reaches_the_caller():
    assert in_threads(lambda number: 6 // number, [1, 2, 3], 2) == [6, 3, 2]
    with pytest.raises(ZeroDivisionError):
        in_threads(lambda number: 6 // number, [1, 0, 3], 2)
