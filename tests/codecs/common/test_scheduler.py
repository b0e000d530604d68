import threading

from viewlab.codecs.common.scheduler import run_in_order


class Job:
    """One row, which needs nothing. It may finish only after the job before it."""

    is_ready = True
    row_count = 1

    def __init__(self, previous, search, finished):
        self._previous, self._search, self._finished = previous, search, finished

    @property
    def may_finish(self):
        return self._previous is None or self._previous in self._finished

    def start(self):
        pass

    def search_row(self, row, workspace):
        self._search()

    def finish(self):
        self._finished.append(self)


def test_a_thread_whose_picture_cannot_finish_yet_searches_the_next():
    last_is_searched, waits, finished, jobs = threading.Event(), [], [], []
    searches = (lambda: waits.append(last_is_searched.wait(60)), int, int, last_is_searched.set)
    for search in searches:
        jobs.append(Job(jobs[-1] if jobs else None, search, finished))
    assert list(run_in_order(jobs, 2, object)) == finished == jobs
    assert waits == [True]
