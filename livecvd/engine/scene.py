"""One scene, from a cut to the next: measure, average, bake, and move the colors there."""

import weakref
from collections.abc import Iterator
from functools import partial

from livecvd.color.spaces import Colors, Planes
from livecvd.engine.pacing import Pacer
from livecvd.engine.smoothing import Average, Glide, SpeedLimit
from livecvd.frames.sampling import Sample
from livecvd.frames.table import grid
from livecvd.methods.contract import Following, Method


def blended(colors: Colors, recolored: Planes, amount: float) -> Planes:
    """Make only a part of a method's change."""
    return recolored if amount == 1 else colors.srgb + amount * (recolored - colors.srgb)


class Scene:
    """Its first frame gets the method's whole answer at once."""

    def __init__(self, method: Method, sample: Sample, amount: float) -> None:
        self._method = method
        self._follower = method.follower(sample) if isinstance(method, Following) else None
        first = self._follower.statistics if self._follower else method.measure(sample, None)
        self._average, self._pacer = Average(first), Pacer()
        self.is_fixed = first.size == 0  # such a method has nothing to follow
        self._has_cut = False
        self.show(amount)

    @property
    def srgb(self) -> Planes:
        """The table's colors: the same object while they stand still."""
        return self._glide.srgb

    def show(self, amount: float) -> None:
        """Make this much of the method's change, at once."""
        self._amount = amount
        self._bake()
        self._limit, self._glide = SpeedLimit(self._target), Glide(self._target)

    def follow(self, sample: Sample, elapsed: float, time_constant: float) -> bool:
        """Says whether the method met a cut of its own, at which the colors jumped."""
        self._has_cut = False
        # A round in progress must not keep its scene alive after a cut.
        start_round = partial(Scene._round, weakref.proxy(self), sample, time_constant)
        for seconds in self._pacer(start_round, elapsed, time_constant):
            self._glide.advance(seconds)
        return self._has_cut

    def catch_up(self) -> None:
        """Finish what `follow` left. That changes no color yet."""
        self._pacer.catch_up()

    def _round(self, sample: Sample, time_constant: float, elapsed: float) -> Iterator[bool]:
        """Three stages, of which a follower takes two."""
        if self._follower is None:
            latest = self._method.measure(sample, self._average.value)
            del sample  # or its frame would live on until the round ends
            yield False
        else:
            self._follower.look(sample, elapsed)
            del sample
            yield self._follower.has_cut
            self._follower.conclude()
            latest = self._follower.statistics
            if self._follower.has_cut:
                self._average, self._has_cut = Average(latest), True
                self.show(self._amount)
            yield True
        self._average.add(latest, elapsed, time_constant)
        if self._average.value is not self._baked:
            self._bake()
        if self._follower is None:
            yield True
        self._limit.approach(self._target, elapsed)
        self._glide.head_for(self._limit.srgb, elapsed)

    def _bake(self) -> None:
        colors, self._baked = grid(self._method.table_size), self._average.value
        self._target = blended(colors, self._method.map(colors, self._baked), self._amount)
