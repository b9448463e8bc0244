"""Build a body from three measurements, print some that were predicted, and write its mesh.

python examples/body_from_tape.py body.ply
"""

import sys

import hullbooth

body = hullbooth.body_from_measurements("female", height_cm=168, waist_cm=76, weight_kg=63)
for name in ("chestcircumference", "buttockcircumference", "crotchheight"):
    print(f"{name}: {100 * body.measurements[name]:.0f} cm")
print("Wrote", hullbooth.export(body, sys.argv[1]))
