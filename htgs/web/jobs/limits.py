"""How much time and memory one solve may have."""

from dataclasses import dataclass

from htgs.solver.settings import Settings

_SEARCH_SHARE = 0.8  # of the time limit; the rest is for the final dispatch and the audit
_USUAL_PROOF_S = 60


class SolveFailed(Exception):
    """Trying again would end the same way. The message is for the user."""


@dataclass(frozen=True)
class Limits:
    seconds: float
    megabytes: int

    def applied_to(self, settings: Settings) -> Settings:
        """A search that would pass the limit is asked to stop before it, with the best that it has."""
        most = self.seconds * _SEARCH_SHARE
        proves = settings.method == "exact" or settings.gap is not None
        asked = settings.seconds or (_USUAL_PROOF_S if proves else most)
        return settings.model_copy(update={"seconds": min(asked, most)})

    @property
    def out_of_memory(self) -> str:
        return f"The solve needed more than this server's limit of {self.megabytes:,} MB. Try fewer hours or units."

    @property
    def out_of_time(self) -> str:
        return f"The solve took longer than this server's limit of {self.seconds:g} seconds. Try fewer hours or units."
