import numpy as np
import pandas as pd


def frame_of_areas():
    """Four strata of six districts. Districts and councils are numbered afresh within their parents."""
    rng = np.random.default_rng(0)
    rows = [
        (province, stratum, f"D{district}", f"C{council}", int(rng.integers(2_000, 6_000)))
        for province in ("East", "West")
        for stratum in ("rural", "urban")
        for district in range(6)
        for council in range(rng.integers(2, 5))
        for _ in range(rng.integers(3, 6))
    ]
    frame = pd.DataFrame(rows, columns=["province", "stratum", "district", "council", "population"])
    return frame.assign(area=[f"{number:04}" for number in range(1, len(frame) + 1)])
