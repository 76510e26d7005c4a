"""Certify and check the optimum of each instance in this folder. The files are left in build/certificates."""

import sys
from pathlib import Path

import milp_contract as mc

HERE = Path(__file__).parent
OUT = HERE.parent / "build" / "certificates"


def main() -> None:
    OUT.mkdir(parents=True, exist_ok=True)
    paths, failed = sorted(HERE.glob("*.json")), []
    for path in paths:
        file, proof = mc.read(path), OUT / f"{path.stem}.gz"
        mc.solve(file.graph, file.alpha, file.beta, weak=bool(file.weak), certificate=proof, time_limit=300)
        report = mc.check(proof, file.graph)
        print(f"{path.stem}: {report}", flush=True)
        if not (report and file.known and report.value == report.bound == file.known["value"]):
            failed.append(path.stem)
    print(f"\n{len(paths) - len(failed)} of {len(paths)} recorded optima are certified")
    sys.exit(f"not certified: {', '.join(failed)}" if failed else 0)


if __name__ == "__main__":
    main()
