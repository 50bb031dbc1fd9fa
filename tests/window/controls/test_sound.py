"""`play` on a real X server and a real sound server, judged by what is seen and heard."""

import numpy as np
import pytest

from tests.live_parts import wait_for
from tests.window.sound_rig import MOVES, offsets, playing

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def rig(tmp_path_factory):
    folder = tmp_path_factory.mktemp("sound")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("LIVECVD_SETTINGS", str(folder / "settings.toml"))
        with playing(folder) as rig:
            yield rig


@pytest.mark.parametrize("move", MOVES)
def test_sound_keeps_in_step_with_the_picture(rig, move):
    desktop, witness = rig
    desktop.xdotool("key", "--delay", 330, *MOVES[move])
    # A busy machine delays a flash or a beep now and then. An error of ours would stay.
    wait_for(lambda: np.abs(offsets(witness, 2)).max() < 0.08, "two flashes in step")


def test_volume_mute_and_pause_are_heard(rig):
    desktop, witness = rig

    def loudness():
        """The peak of the next second and a bit, which holds a beep if it is playing."""
        start, until = len(witness.peaks), witness.heard + 1.2
        wait_for(lambda: witness.heard > until, "the sound server")
        return max(witness.peaks[start:])

    full = wait_for(loudness, "a beep")
    for keys, share in ((["Down"] * 5, 0.25), (["u"], 0), (["u"], 0.25), (["space"], 0)):
        desktop.xdotool("key", *keys)
        wait_for(lambda s=share: loudness() == pytest.approx(s * full, rel=0.2), (keys, share))
    desktop.xdotool("key", "space", *["Up"] * 5)
