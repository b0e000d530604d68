import pytest

from support.experiments import curve_points, results_of
from viewlab.errors import InputError
from viewlab.experiment.results import Results


def test_results_come_back_as_they_were_saved(tmp_path):
    results = results_of(curve_points("anchor", "a") + curve_points("test", "a", scale=0.9))
    results.save(tmp_path / "results.json")
    assert Results.load(tmp_path / "results.json") == results


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('{"format": "viewlab results", "format_version": 2}', "version 2 is newer"),
        ('{"format": "viewlab results", "format_version": 1}', "missing"),
        ('{"format": "viewlab regression set", "format_version": 1}', "not a viewlab results"),
        ("[]", "not a viewlab results"),
        ('{"format": ', "not valid JSON"),
    ],
)
def test_other_and_newer_files_are_refused(tmp_path, text, message):
    (tmp_path / "results.json").write_text(text)
    with pytest.raises(InputError, match=f"results.json.*{message}"):
        Results.load(tmp_path / "results.json")
