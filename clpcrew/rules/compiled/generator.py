"""The checker's functions, in LLVM assembly. `checker` describes each."""

from collections.abc import Callable, Iterable
from functools import partial
from typing import TypeVar

import numpy as np

from clpcrew.rules.compiled.assembly import DECLARATIONS, Function, literal
from clpcrew.rules.compiled.checks import Check
from clpcrew.rules.compiled.comparing import RegretPrices, emit_merge, emit_regret
from clpcrew.rules.compiled.filters import A, B
from clpcrew.rules.compiled.frames import Frame, JobFrame, TrailFrame
from clpcrew.rules.compiled.instructions import type_of
from clpcrew.rules.compiled.memory import WORD, Context, Layout
from clpcrew.rules.compiled.program import Amount, Program
from clpcrew.rules.compiled.terms import HOME, ONE, THIS

ILLEGAL = -(2**63)
"""What `pairing_close` returns in place of a cost."""

ARGUMENTS = {
    "job_add": ("ctx", "state", "dst", "steps", "n"),
    "job_close": ("ctx", "state", "steps", "n", "features"),
    "job_floors": ("ctx", "home", "features", "out"),
    "job_may_operate": ("ctx", "a", "b"),
    "job_possible": ("ctx", "home", "features"),
    "rest_possible": ("ctx", "home", "a", "b"),
    "job_rest_possible": ("ctx", "features", "b"),
    "pairing_start": ("ctx", "home", "dst"),
    "may_depart": ("ctx", "state", "b"),
    "pairing_add": ("ctx", "state", "dst", "features", "trail"),
    "pairing_close": ("ctx", "state", "trail"),
    "job_regret": ("ctx", "a", "b"),
    "job_excess": ("ctx", "a", "b"),
    "job_merge": ("ctx", "a", "b", "n"),
    "feature_regret": ("ctx", "a", "b"),
    "pairing_regret": ("ctx", "a", "b"),
    "row_values": ("ctx", "state", "trail", "out"),
    "row_price": ("ctx", "state", "trail"),
    "row_floor": ("ctx", "state"),
}
REAL_RESULTS = frozenset(
    {"job_regret", "job_excess", "feature_regret", "pairing_regret", "row_price", "row_floor"}
)

_STAGE_FUNCTIONS = {
    "job_first": "job_add",
    "job_later": "job_add",
    "job_close": "job_close",
    "pairing_first": "pairing_add",
    "pairing_later": "pairing_add",
    "pairing_close": "pairing_close",
}
_Frame = TypeVar("_Frame", bound=Frame)


class Generator:
    """Writes functions for a program, and collects the context that they read."""

    def __init__(self, program: Program) -> None:
        self.program, self.context = program, Context()
        self.job = Layout(program.job_slots)
        self.features = Layout(program.feature_names)
        self.pairing = Layout([HOME, *program.pairing_slots])
        self.weights = self.context.add(np.zeros(len(program.rows)))
        self.prices = {
            name: RegretPrices(regret, self.context) for name, regret in program.regrets.items()
        }
        self.functions: list[Function] = []

    def take_text(self) -> str:
        """A module of the functions written since the last one."""
        written, self.functions = self.functions, []
        return DECLARATIONS + "".join(function.text() for function in written)

    def write_stages(self) -> list[str]:
        """The functions that make the checks, in their present order. Returns their names."""
        self._job_add()
        self._job_close()
        self._pairing_add()
        self._pairing_close()
        return [function.name for function in self.functions]

    def write_all(self) -> None:
        self.write_stages()
        self._pairing_start()
        self._filters()
        self._may_depart()
        self._job_floors()
        self._rows()
        layouts = (self.job, self.features, self.pairing)
        for name, layout in zip(("job", "feature", "pairing"), layouts, strict=True):
            frame = self._frame(Frame, f"{name}_regret")
            emit_regret(frame, layout, self.prices[f"{name}_regret"])
        prices = self.prices["job_regret"]
        emit_regret(self._frame(Frame, "job_excess"), self.job, prices, guarded=False)
        emit_merge(self._frame(Frame, "job_merge"), self.job, prices.regret)

    def write_probe(self, name: str, stage: str, check: Check) -> None:
        """One check on its own, with the arguments of the function that makes it."""
        like = _STAGE_FUNCTIONS[stage]
        frame = self._job_frame(name, like) if "job" in stage else self._pairing_frame(name, like)
        frame.function.leave(frame.value(check.holds))

    def _frame(self, kind: type[_Frame], name: str, like: str = "") -> _Frame:
        function = Function(
            name, ARGUMENTS[like or name], "double" if name in REAL_RESULTS else "i64"
        )
        self.functions.append(function)
        frame = kind(function, self.context, self.program.techniques.precomputing)
        frame.argument(A, "a")
        frame.argument(B, "b")
        frame.argument(HOME, "home")
        frame.bind(self.features, "%features")
        return frame

    def _job_frame(self, name: str, like: str = "") -> JobFrame:
        frame, machine = self._frame(JobFrame, name, like), self.program.job.machine
        frame.bind(self.job, "%state")
        frame.inputs[THIS] = lambda: "0"
        frame.inputs[machine.first_step] = partial(frame.function.load, "%steps", 0, "i32")
        frame.inputs[machine.new_step] = partial(frame.from_end, 1)
        # The state is the one before the newest step, except on closing.
        frame.inputs[machine.last_step] = partial(
            frame.from_end, 1 if "close" in like + name else 2
        )
        frame.function.leave_if(frame.function.op("icmp slt i64 %n, 1"), "0")
        return frame

    def _pairing_frame(self, name: str, like: str = "") -> TrailFrame:
        frame = self._frame(TrailFrame, name, like)
        frame.bind(self.pairing, "%state")
        frame.bind_trail()
        return frame

    def _is_empty(self, frame: Frame) -> str:
        return frame.function.op(f"icmp eq i64 {frame.value(self.program.pairing.machine.size)}, 0")

    def _first_or_later(self, frame: Frame, is_first: str, write: Callable[[str], None]) -> None:
        with frame.function.branch(is_first), frame.apart():
            write("first")
        write("later")

    def _job_add(self) -> None:
        frame = self._job_frame("job_add")

        def write(turn: str) -> None:
            stage = self.program.stages[f"job_{turn}"]
            frame.require(check.holds for check in stage.checks)
            frame.write(self.job, "%dst", stage.stores)
            frame.function.leave("1")

        self._first_or_later(frame, frame.function.op("icmp eq i64 %n, 1"), write)

    def _job_close(self) -> None:
        frame, stage = self._job_frame("job_close"), self.program.stages["job_close"]
        frame.require(check.holds for check in stage.checks)
        frame.write(self.features, "%features", stage.stores)
        frame.function.leave("1")

    def _pairing_start(self) -> None:
        function = self._frame(Frame, "pairing_start").function
        for word in range(self.pairing.width):
            function.store("0", "%dst", word * WORD, "i64")
        function.store("%home", "%dst", *self.pairing.fields[HOME])
        function.leave("1")

    def _pairing_add(self) -> None:
        frame = self._pairing_frame("pairing_add")

        def write(turn: str) -> None:
            stage = self.program.stages[f"pairing_{turn}"]
            _require(frame, stage.checks, "0")
            frame.write(self.pairing, "%dst", {HOME: HOME, **stage.stores})
            frame.function.leave("1")

        self._first_or_later(frame, self._is_empty(frame), write)

    def _pairing_close(self) -> None:
        frame = self._pairing_frame("pairing_close")
        frame.function.leave_if(self._is_empty(frame), literal(ILLEGAL))
        _require(frame, self.program.stages["pairing_close"].checks, literal(ILLEGAL))
        cost = self.program.cost
        frame.function.leave(_amount(frame, cost, frame.lazy(cost.lower)))

    def _filters(self) -> None:
        for name in ("job_may_operate", "job_possible", "rest_possible", "job_rest_possible"):
            frame = self._frame(Frame, name)
            frame.require(self.program.filters[name])
            frame.function.leave("1")

    def _may_depart(self) -> None:
        frame = self._pairing_frame("may_depart")

        def write(turn: str) -> None:
            frame.require(self.program.filters[f"depart_{turn}"])
            frame.function.leave("1")

        self._first_or_later(frame, self._is_empty(frame), write)

    def _job_floors(self) -> None:
        frame = self._frame(Frame, "job_floors")
        for number, floor in enumerate(self.program.floors):
            frame.function.store(frame.value(floor.per_element), "%out", number * WORD, "double")
        frame.function.leave("1")

    def _rows(self) -> None:
        frame = self._pairing_frame("row_values")
        for number, row in enumerate(self.program.rows):
            value = _amount(frame, row, frame.lazy(row.lower))
            frame.function.store(value, "%out", number * WORD, "double")
        frame.function.leave("1")
        self._row_price("row_price", self.program.rows)
        self._row_price("row_floor", self.program.rows_so_far)

    def _row_price(self, name: str, rows: list[Amount]) -> None:
        frame, total = self._pairing_frame(name), "0.0"
        for number, row in enumerate(rows):
            weight = frame.function.load("%ctx", self.weights + number * WORD, "double")
            counts = frame.function.op(f"fcmp one double {weight}, 0.0")
            price = frame.choose(
                counts, partial(_price, frame, row, weight), lambda: "0.0", "double"
            )
            total = frame.function.op(f"fadd double {total}, {price}")
        frame.function.leave(total)


def _require(frame: TrailFrame, checks: Iterable[Check], otherwise: str) -> None:
    """Make the checks in order, skipping the opaque ones if there is no trail."""
    for check in checks:
        if check.opaque:
            has_trail = frame.once(ONE, "trail", frame.has_trail)
            holds = frame.choose(has_trail, frame.lazy(check.holds), lambda: "1", "i64")
            frame.function.leave_if(frame.function.op(f"icmp eq i64 {holds}, 0"), otherwise)
        else:
            frame.require([check.holds], otherwise)


def _amount(frame: TrailFrame, amount: Amount, relaxed: Callable[[], str]) -> str:
    if amount.opaque is None:
        return relaxed()
    has_trail = frame.once(ONE, "trail", frame.has_trail)
    return frame.choose(has_trail, frame.lazy(amount.opaque), relaxed, type_of(amount.opaque))


def _price(frame: TrailFrame, row: Amount, weight: str) -> str:
    def cheaper_end() -> str:
        positive = frame.function.op(f"fcmp ogt double {weight}, 0.0")
        lower, upper = frame.value(row.lower), frame.value(row.upper)
        return frame.function.op(f"select i1 {positive}, double {lower}, double {upper}")

    return frame.function.op(f"fmul double {weight}, {_amount(frame, row, cheaper_end)}")
