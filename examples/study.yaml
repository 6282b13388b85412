# perigame study examples/study.yaml --out results
#
# A key with a list is swept, and every combination is sampled.
name: What the shield gains over chasing the nearest intruder
seed: 1
samples: 50

perimeter:
  - {name: circle, circle: {radius: 1}}
  - {name: rectangle, polygon: [[0, 0], [2, 0], [2, 1], [0, 1]]}

defenders: [4, 8, 12, 16]
surplus: -1                  # Intruders minus defenders. Or give `intruders` itself.
defender_placement: [random, even]
intruder_speed: 0.8          # The defenders' is 1.
distance: 0.5                # From the perimeter, at the start.

# Without these two keys the study finds the bounds and plays no game, which is far quicker.
defense: [shield, nearest]
attack: optimal
