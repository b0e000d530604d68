"""Tasks on any number of threads give what one thread gives, and leave nothing behind."""

import random
import subprocess
import sys
import threading
import weakref
from functools import partial
from itertools import count, islice

import pytest

from viewlab.codecs.common.notes import StreamNotes
from viewlab.codecs.common.picture_tasks import decode_planned
from viewlab.codecs.common.workers import WorkerThreads
from viewlab.support.errors import InputError, StreamError

THREADS = (1, 2, 5)
PATIENCE = 30  # seconds, which only a failing test waits
GOP = (0, 4, 2, 1, 3, 8, 6, 5, 7)


class Picture:
    layer = "texture0"

    def __init__(self, poc):
        self.poc = poc


def fail(text):
    raise StreamError(text)


def decoded(planner, threads):
    return decode_planned(planner, StreamNotes("clip"), threads)


def outcome(planner, threads):
    """The POCs in output order, then the error if there is one."""
    found = []
    try:
        for picture in decoded(planner, threads):
            assert picture.index == len(found)
            found.append(picture.poc)
    except StreamError as error:
        found.append(str(error))
    return found


def reordering(tasks, *, decode=Picture, pocs=GOP):
    waiting = []
    for poc in pocs:
        waiting.append(tasks.start(partial(decode, poc), poc))
        waiting.sort(key=lambda task: task.poc)
        if len(waiting) > 2:
            yield waiting.pop(0)
    yield from waiting


@pytest.fixture(autouse=True)
def _no_thread_is_left():
    before = set(threading.enumerate())
    yield
    assert set(threading.enumerate()) <= before


@pytest.mark.parametrize("threads", THREADS)
def test_pictures_come_in_the_order_that_the_planner_yields(threads):
    assert outcome(reordering, threads) == sorted(GOP)


def test_one_thread_is_the_calling_one():
    before = threading.active_count()

    def decode(poc):
        assert threading.current_thread() is threading.main_thread()
        assert threading.active_count() <= before
        return Picture(poc)

    assert outcome(partial(reordering, decode=decode), 1) == sorted(GOP)


def test_tasks_run_side_by_side():
    meeting = threading.Barrier(3, timeout=PATIENCE)

    def decode(poc):
        meeting.wait()
        return Picture(poc)

    assert outcome(partial(reordering, decode=decode), 3) == sorted(GOP)


@pytest.mark.parametrize("threads", THREADS)
@pytest.mark.parametrize("place", range(len(GOP)))
def test_all_pictures_before_a_failed_task_come_out(threads, place):
    def decode(poc):
        return fail("bad") if poc == GOP[place] else Picture(poc)

    assert outcome(partial(reordering, decode=decode), threads) == [*sorted(GOP[:place]), "bad"]


@pytest.mark.parametrize("threads", THREADS)
def test_all_pictures_before_a_failure_of_the_planner_come_out(threads):
    pocs = (fail("bad header") if poc == 6 else poc for poc in GOP)
    assert outcome(partial(reordering, pocs=pocs), threads) == [0, 1, 2, 3, 4, 8, "bad header"]


def test_nothing_that_follows_a_slow_failure_takes_effect(caplog):
    has_planned = threading.Event()

    def fail_last():
        assert has_planned.wait(PATIENCE)
        fail("first")

    def planner(tasks):
        whole = tasks.start(partial(Picture, 4), 4)
        tasks.notes.remark(["early"])
        tasks.start(fail_last, 2)
        tasks.notes.remark(["late"])
        tasks.discard(whole)
        yield tasks.start(partial(Picture, 0), 0)
        has_planned.set()
        fail("second")

    assert outcome(planner, 3) == [4, "first"]
    assert caplog.messages == ["clip: early"]


@pytest.mark.parametrize("threads", THREADS)
def test_a_discarded_picture_stays_away_after_damage(threads):
    def planner(tasks):
        tasks.discard(tasks.start(partial(Picture, 0), 0))
        tasks.start(partial(Picture, 2), 2)
        yield tasks.start(partial(fail, "bad"), 1)

    assert outcome(planner, threads) == [2, "bad"]


@pytest.mark.parametrize("threads", THREADS)
def test_a_caller_that_stops_among_the_last_pictures_hears_of_the_damage(threads, caplog):
    planner = partial(reordering, decode=lambda poc: fail("bad") if poc == 1 else Picture(poc))
    assert [picture.poc for picture in islice(decoded(planner, threads), 1)] == [0]
    assert caplog.messages == []
    assert [picture.poc for picture in islice(decoded(planner, threads), 2)] == [0, 2]
    assert caplog.messages == ["clip: bad; so pictures may be missing"]


@pytest.mark.parametrize("threads", THREADS)
@pytest.mark.parametrize("output_period", [1, 100])
def test_few_pictures_of_an_endless_stream_are_alive(threads, output_period):
    alive, counts = weakref.WeakSet(), []

    def decode(poc):
        alive.add(picture := Picture(poc))
        counts.append(len(alive))
        return picture

    def planner(tasks):
        for poc in count():
            task = tasks.start(partial(decode, poc), poc)
            if poc % output_period:
                tasks.discard(task)
            else:
                yield task

    assert sum(1 for _ in islice(decoded(planner, threads), 500 // output_period)) > 1
    assert max(counts) <= 2 * threads + 8


@pytest.mark.parametrize("seed", range(20))
def test_a_task_may_wait_for_earlier_ones_wherever_the_caller_stops(seed):
    draw = random.Random(seed)
    ended, stranded = [threading.Event() for _ in range(40)], []

    def decode(poc):
        stranded.extend(other for other in range(poc) if not ended[other].wait(PATIENCE))
        ended[poc].set()
        return Picture(poc)

    pictures = decoded(partial(reordering, decode=decode, pocs=range(40)), draw.randint(2, 8))
    assert len(list(islice(pictures, wanted := draw.randint(1, 10)))) == wanted
    pictures.close()
    assert stranded == []
    assert not ended[-1].is_set()


@pytest.mark.parametrize("threads", THREADS)
def test_an_interrupt_is_not_held_back_for_waiting_pictures(threads):
    def planner(tasks):
        tasks.start(partial(Picture, 0), 0)
        yield from ()
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        next(decoded(planner, threads))


def test_a_worker_may_stop_the_workers_as_the_garbage_collector_does():
    workers, has_stopped = WorkerThreads(2), threading.Event()
    workers.run(lambda: (workers.stop(), has_stopped.set()))
    assert has_stopped.wait(PATIENCE)
    workers.stop()


def test_a_system_without_room_for_a_thread(monkeypatch):
    def refuse(_):
        raise RuntimeError("can't start new thread")

    monkeypatch.setattr(threading.Thread, "start", refuse)
    with pytest.raises(InputError, match="no room for 3 threads"):
        next(decoded(reordering, 3))


def test_a_program_may_end_while_its_workers_wait():
    program = (
        "import atexit, threading\n"
        "atexit.register(lambda: print(threading.active_count()))\n"
        "from viewlab.codecs.common.workers import WorkerThreads\n"
        "WorkerThreads(2).run(int)\n"
    )
    ended = subprocess.run(
        [sys.executable, "-c", program], capture_output=True, check=True, timeout=PATIENCE
    )
    assert (ended.stdout.strip(), ended.stderr) == (b"1", b"")
