from dataclasses import dataclass


@dataclass(frozen=True, eq=False)
class Evidence:
    clock: object
    values: object
    shocks: object
    doubt: float
    stable: int


class Refinement:
    pass
