"""The player against a stand-in device and clock. The window's test_sound.py has the real ones."""

import queue
from contextlib import closing, contextmanager
from types import SimpleNamespace

import numpy as np
import pytest

from livecvd.live.sound import player
from livecvd.live.sound.track import RATE
from tests.live_parts import PATIENCE

PERIOD = RATE // 50


class Timeline:
    """A track whose every sample holds its own time."""

    prepare = close = lambda *_: None

    def samples(self, place, count):
        return np.repeat(np.arange(place, place + count)[:, None] / RATE, 2, axis=1)


@pytest.fixture
def rig(monkeypatch):
    supplies, rig = queue.Queue(), SimpleNamespace(now=100.0)

    @contextmanager
    def speaker(supply):
        supplies.put(supply)
        yield

    def pull(speed=1.0, jitter=0.0):
        """One period's samples, as the times in the file that they are from."""
        rig.now += PERIOD / RATE / speed + jitter
        times = supply(PERIOD)[:, 0]
        rig.now -= jitter
        return times

    monkeypatch.setattr(player, "speaker", speaker)
    monkeypatch.setattr(player, "Track", lambda _: Timeline())
    monkeypatch.setattr(player, "time", SimpleNamespace(perf_counter=lambda: rig.now))
    rig.video, rig.pull = SimpleNamespace(path=None, position=0, origin=90.0), pull
    with closing(player.Player(rig.video, 1.0, print)) as rig.player:
        supply = supplies.get(timeout=PATIENCE)
        pull()  # the fade in
        yield rig


def lead(rig, times):
    """How far the end of these samples is ahead of the picture, when it is heard."""
    return times[-1] - (rig.now + player.LATENCY + PERIOD / RATE - rig.video.origin)


def test_jitter_leaves_the_sound_unbroken(rig):
    jitter = np.random.default_rng(0).uniform(0, 0.03, 300)
    times = np.concatenate([rig.pull(jitter=late) for late in jitter])
    np.testing.assert_allclose(np.diff(times), 1 / RATE, rtol=0.01)


@pytest.mark.parametrize("speed", [0.995, 1.005])
def test_a_device_whose_clock_is_off_stays_in_step(rig, speed):
    """Uncorrected, it would be 150 ms out by the end."""
    assert max(abs(lead(rig, rig.pull(speed))) for _ in range(1500)) < 0.06


def test_it_follows_a_pause_a_seek_and_a_dropout(rig):
    rig.video.origin = None
    assert rig.pull()[-1] == 0
    assert not rig.pull().any()
    rig.video.origin = 50.0
    assert abs(lead(rig, rig.pull())) < 0.035
    rig.now += 0.5
    assert abs(lead(rig, rig.pull())) < 0.035


def test_half_volume_is_a_quarter_of_the_amplitude_and_none_is_silence(rig):
    full = rig.pull()[-1]
    rig.player.volume = 0.5
    assert rig.pull()[-1] == pytest.approx((full + PERIOD / RATE) / 4)
    rig.player.volume = 0
    assert rig.pull()[-1] == 0
