import pytest

from livecvd.engine.pacing import Pacer


def stages(times, time_constant=0.5, pixel_pass=""):
    """For each frame after the first, its stages: the frame that a round began at, and a letter."""
    pacer, log = Pacer(), []

    def start_round(since):
        began = len(log)
        for letter in "abc":
            log[-1] += f"{began}{letter}"
            yield letter == "b"

    for elapsed in times:
        log.append("")
        assert sum(pacer(start_round, elapsed, time_constant)) == pytest.approx(elapsed)
        log[-1] += pixel_pass
        pacer.catch_up()
    return log


@pytest.mark.parametrize(
    ("fps", "expected"),
    [
        (60, ["", "2a", "", "2b", "", "2c"]),
        (30, ["1a", "1b", "1c", "4a", "4b", "4c"]),
        (15, ["1a1b", "1c2a", "2b2c", "4a4b", "4c5a", "5b5c"]),
        (5, [f"{n}a{n}b{n}c" for n in range(1, 7)]),
    ],
)
def test_there_are_ten_rounds_a_second_or_one_a_frame(fps, expected):
    assert stages([1 / fps] * 6) == expected


def test_only_the_stage_that_changes_colors_must_come_before_the_pixel_pass():
    assert stages([1 / 30] * 4, pixel_pass="|") == ["|1a", "|1b", "1c|", "|4a"]
    assert stages([1 / 15] * 3, pixel_pass="|") == ["1a|1b", "1c|2a", "2b2c|"]


def test_a_short_time_constant_gets_five_rounds():
    assert stages([1 / 30] * 2, 0.25) == ["1a1b", "1c2a"]


def test_timestamps_rounded_to_milliseconds_still_get_a_stage_a_frame():
    assert all(sum(map(str.isalpha, frame)) == 1 for frame in stages([0.033, 0.033, 0.034] * 30))


def test_after_a_pause_nothing_stale_is_used():
    assert stages([1 / 30, 10]) == ["1a", "1b1c2a2b2c"]
