"""From a request to a running stream: the dialog or its remembered answer, then PipeWire."""

import time
from contextlib import ExitStack, closing

from livecvd.errors import UnavailableError, UserError
from livecvd.frames.formats import Bytes
from livecvd.live.sources.screen.wayland import pipewire, tokens
from livecvd.live.sources.screen.wayland.portal import Kind, Portal

FPS = 30
RESTART_PIPEWIRE = "run 'systemctl --user restart pipewire wireplumber'"

_PATIENCES = 3.0, 5.0, 7.0  # seconds for each try, since now and then a connection stalls
_PROMPTING_INTERVAL, _PAUSE = 1.0, 0.1


class Cast:
    """What the user shares. The answer to the dialog is remembered under the name `request`."""

    first: Bytes | None  # None for a window that has not drawn itself yet

    def __init__(self, kinds: Kind, request: str, *, choose: bool) -> None:
        pipewire.library()  # a dialog would be pointless without it
        token = "" if choose else tokens.recall(request)
        grant = None
        with ExitStack() as session:
            for patience in _PATIENCES:
                # A new session mends more than a new stream does, but must not bring the dialog.
                if grant is None or token:
                    session.close()
                    self._portal = session.enter_context(closing(Portal()))
                    grant = self._portal.share(kinds, token)
                    self.kind, token = grant.kind, grant.token
                    tokens.remember(request, token)
                with ExitStack() as attempt:
                    self.stream = pipewire.Stream(self._portal.open_pipewire(), grant.node, FPS)
                    attempt.callback(self.stream.close)
                    if self._starts_within(patience):
                        self._undo = session.pop_all()
                        self._undo.push(attempt.pop_all())
                        return
        cause = f" ({self.stream.error})" if self.stream.error else ""
        raise UnavailableError(
            f"the screen was shared, but PipeWire has stalled and sends no picture{cause}; try"
            f" again, or {RESTART_PIPEWIRE}"
        )

    def ending(self) -> str:
        """What has ended the sharing; empty while it goes on."""
        if self._portal.has_ended():
            closed = ", or the window was closed" if self.kind == Kind.WINDOW else ""
            return f"sharing was stopped{closed}"
        return ""

    def close(self) -> None:
        self._undo.close()

    def _starts_within(self, patience: float) -> bool:
        deadline = time.monotonic() + patience
        while (first := self.stream.pictures.take(_PROMPTING_INTERVAL)) is None:
            if ending := self.ending():
                raise UserError(f"{ending} before any picture came; try again")
            alive = self.stream.is_alive()
            if time.monotonic() > deadline:
                self.first = None
                return alive and self.kind == Kind.WINDOW
            if alive:  # The first picture can get lost, and GNOME sends another after a pause.
                self.stream.set_active(False)
                time.sleep(_PAUSE)
                self.stream.set_active(True)
        self.first = first
        return True
