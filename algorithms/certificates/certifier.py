"""A certified solve: what it refuses beforehand, and the file that it writes afterwards."""

import os
from dataclasses import replace

from ...instances.base import Instance
from ...instances.errors import InputError
from ...instances.record import Fields
from ...instances.vrprdl import VRPRDL
from ...instances.vrptw import DeliveryInstance
from ...models.vrprdl.nodes import stops_of as roaming_stops_of
from ...models.vrptw.nodes import stops_of
from ...verifier.checker import Rejected
from ..engines.supervisor import supervise
from ..result import Result
from ..routing.search import PlanSearch
from ..routing.stages import Stages, Task
from .files import line_of, packed, require_room, save, unwritten
from .proofreading import Proofreader
from .recording import Recorder
from .steps import certificate_lines
from .verification import as_checked

METHOD = "branch-and-price"
PROBLEMS = ("vrptw", "robust-vrptw", "vrprdl")
_FREE_LABELS, _WORK_PER_LABEL = 300, 500  # the checker's budget: so many labels, and one for each so much work


class Certifier:
    def __init__(self, instance: Instance, path: str | os.PathLike[str], method: str, has_rule: bool) -> None:
        require_room(path)
        if instance.problem not in PROBLEMS or not isinstance(instance, DeliveryInstance | VRPRDL):
            raise InputError(f"certificate: there is none for {instance.problem}, only for {', '.join(PROBLEMS)}")
        if has_rule:
            raise InputError("certificate: there is none under a rule, as the checker runs no code but its own")
        if method not in ("auto", METHOD):
            raise InputError(f"certificate: {method} gives none; use the method auto or {METHOD}")
        try:
            self.checked = as_checked(instance)  # the checker itself says which fields it does not model
        except Rejected as error:
            raise InputError(f"certificate: {error}") from None
        self.instance, self.path = instance, path
        self.recorder = Recorder(roaming_stops_of(instance) if isinstance(instance, VRPRDL) else stops_of(instance))

    def prove(self, stages: Stages, run: Task) -> Result:
        """The result, with an account of its certificate. A certificate that fails does not lose the result."""

        def method(search: PlanSearch) -> None:
            search.observer = self.recorder
            run(search)

        stages.prove(method)
        result = stages.result(METHOD)
        try:
            if result.status == "infeasible" and self.recorder.vehicles is None:
                result = self._counted(result, stages, method)
            return replace(result, certificate=self._written(result))
        except KeyboardInterrupt:
            return replace(result, stopped="interrupt", certificate=unwritten("interrupted"))
        except Rejected as error:
            return replace(result, certificate=unwritten(f"the checker would reject it: {error}"))

    def _counted(self, result: Result, stages: Stages, method: Task) -> Result:
        """A certificate shows that there is no plan by showing that any would need more vehicles than there are."""
        search = stages.new_search(counting_vehicles=True)
        supervise(lambda: method(search), search, lambda: None)
        if search.best:
            raise RuntimeError("internal error: an instance that was proven infeasible has a plan; please report it")
        stopped = search.stopped if search.stopped == "interrupt" else None  # a limit stops only the certificate
        return replace(result, seconds=stages.limits.seconds, stopped=stopped)

    def _written(self, result: Result) -> Fields:
        lines = certificate_lines(self.recorder, result, self.instance.vehicles_first)
        text = b"".join(map(line_of, lines))
        labels = 0 if result.stopped else _FREE_LABELS + result.statistics["work"] / _WORK_PER_LABEL
        reader = Proofreader(self.checked, labels)
        claim = reader.check(text)
        lower = result.bound is not None and (claim.bound or 0) < result.bound - 1e-6 * max(1.0, result.bound)
        short = lower or claim.status != result.status or (claim.vehicles_bound or 0) < (result.vehicles_bound or 0)
        shortfall = f"the certificate proves less than the solve: {claim.message}" if short else None
        account = {"status": claim.status, "verified": reader.in_full, "shortfall": shortfall}
        return save(packed(text), self.path, account)
