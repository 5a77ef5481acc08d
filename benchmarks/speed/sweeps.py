"""CPU seconds of three small sweeps: python -m benchmarks.speed.sweeps

It uses only the public API, so it also runs as a script on an earlier release, for a ratio.
"""

import inspect
import tempfile
import time
from pathlib import Path
from typing import Any

import memexp_engine as mx


def cost(model: str, axes: dict[str, str], **options: Any) -> float:
    started = time.process_time()
    mx.sweep(model, axes, seed=1, threads=1, **options)
    return time.process_time() - started


def main() -> None:
    for model in "lattice-gas", "ow110":  # these compile
        cost(model, {"coverage": "0.3,0.5"}, size=16, samples=4096)
    cost("lattice-gas", {"coupling": "1,2"}, size=16, samples=4096)

    for second in {"impurities": "0:0.09:3"}, {"coupling": "-1:1:4"}:
        seconds = cost("lattice-gas", {"coverage": "0.1:0.9:3", **second}, precision=0.02)
        print(
            f"a map of lattice-gas over coverage and {next(iter(second))}, to 2%: {seconds:.2f} s"
        )

    chosen = {"quantity": "D_cm"} if "quantity" in inspect.signature(mx.sweep).parameters else {}
    seconds = cost("ow110", {"temperature": "500,590,710,900"}, precision=0.01, **chosen)
    print(f"four temperatures of ow110, to 1% in D_cm: {seconds:.2f} s")

    saving, to_json = [], mx.Sweep.to_json

    def timed(sweep: mx.Sweep) -> str:
        started = time.thread_time()
        text = to_json(sweep)
        saving.append(time.thread_time() - started)
        return text

    mx.Sweep.to_json = timed
    for count in 25, 100:
        saving.clear()
        with tempfile.TemporaryDirectory() as folder:
            axes, out = {"coverage": f"0.1:0.9:{count}"}, Path(folder, "sweep.json")
            cost("lattice-gas", axes, size=6, samples=256, out=out)
        print(f"saving {count} points: {sum(saving):.2f} s", flush=True)


if __name__ == "__main__":
    main()
