"""`routeproof verify`"""

from pathlib import Path
from typing import Annotated

import typer

from . import exits, options

EXAMPLE = "mine.json mine.proof"
NEXT = "`routeproof solve FILE --certificate PROOF` writes one. Read FILE with the options that it was solved under."

Proof = Annotated[Path, typer.Argument(metavar="PROOF", help="A certificate, as `solve --certificate` writes it.")]


def command(*, file: options.File, proof: Proof, as_json: options.Json = False, reading: options.Reading) -> None:
    """Check a solve's certificate, in exact arithmetic.

    It may prove optimality, infeasibility or a bound.
    """
    from ..algorithms.certificates.verification import verify
    from ..reports.certificates import checking_progress, show_verification
    from ..reports.text import print_json

    instance = reading.read(file)
    with checking_progress() as progress:
        verification = verify(instance, proof, progress=progress)
    if as_json:
        print_json(verification.to_dict() | {"file": str(file), "rounding": instance.network.convention})
    else:
        show_verification(instance, verification, str(file))
    exits.leave([exits.FINE if verification else exits.REJECTED])
