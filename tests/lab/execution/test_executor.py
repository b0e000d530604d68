import pytest

from helpers.tasks import Crash, Echo, Grumble, Nap, Refusal
from viewlab.lab.execution.executor import LocalExecutor
from viewlab.support.errors import CheckError, InputError


@pytest.mark.parametrize("workers", [1, 2, 8])
def test_outputs_keep_the_order_of_the_tasks_and_an_error_spares_the_others(tmp_path, workers):
    seen = []
    executor = LocalExecutor(workers, lambda *counts: seen.append(counts))
    first, refused, last = executor.run([Echo(1), Refusal(2), Echo(3)], tmp_path)
    assert (first, last) == (1, 3)
    assert isinstance(refused, InputError)
    assert seen == [(0, 3), (1, 3), (2, 3), (3, 3)]


@pytest.mark.parametrize("workers", [1, 2])
def test_each_warning_arrives_once_in_the_order_of_the_tasks(tmp_path, caplog, workers):
    LocalExecutor(workers).run([Grumble(1), Grumble(2), Grumble(1)], tmp_path)
    assert caplog.messages == ["cost 1", "cost 2"]


def test_tasks_go_on_after_workers_die(tmp_path):
    outcomes = LocalExecutor(2).run([Crash(9), Crash(9), Echo(1), Echo(2)], tmp_path)
    assert all(isinstance(outcome, CheckError) for outcome in outcomes[:2])
    assert outcomes[2:] == [1, 2]


def test_no_workers_is_refused():
    with pytest.raises(InputError, match="at least 1"):
        LocalExecutor(0)


def test_a_crash_spares_the_task_that_runs_beside_it(tmp_path):
    outcomes = LocalExecutor(2).run([Nap(0.2), Crash(0.1)], tmp_path)
    assert outcomes[0] == 0.2
    assert isinstance(outcomes[1], CheckError)
