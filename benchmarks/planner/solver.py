"""The exact solver against QuantEcon, in one run.

Times are medians, after a warm-up. Ours start from the scenario with every cache empty.
"""

from benchmarks.planner.full_state import FullStateProgram
from benchmarks.timing import forget, report, seconds
from harness.problems import sized
from sdssp.planner.model.scenario import Scenario
from sdssp.planner.rule.exact import ExactPolicy


def against_quantecon(what: str, scenario: Scenario, step_target: int | None) -> None:
    peer = FullStateProgram(scenario.suite())
    theirs, ours = peer.solve(), ExactPolicy(scenario.suite()).cost
    report(f"{what}, cost", f"{ours:.6f}, QuantEcon {theirs:.6f}", "the same", abs(ours - theirs) < 1e-6)
    step = seconds(peer.solve)
    del peer
    whole = seconds(lambda: FullStateProgram(scenario.suite()).solve(), repeats=3)
    own = seconds(lambda: ExactPolicy(scenario.suite()), repeats=21, before=forget)
    times = f"{whole / own:.0f} times as fast, {own * 1e3:.1f} ms against {whole * 1e3:.0f} ms"
    report(f"{what}, built and solved", times, "100", whole / own >= 100)
    times = f"{step / own:.0f} times as fast, against {step * 1e3:.0f} ms"
    report(
        f"{what}, its solving step alone", times, str(step_target or "none"), step / own >= (step_target or 0)
    )


def main() -> None:
    FullStateProgram(sized(1, 2, 2).suite()).solve()  # compiles QuantEcon's loops
    against_quantecon("One room of 24, 10 days", sized(1, 24, 10), 10)
    against_quantecon("Two rooms of 6, 5 days", sized(2, 6, 5), None)


if __name__ == "__main__":
    main()
