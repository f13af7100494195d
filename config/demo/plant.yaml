# The site of `macbs demo --layout`: a one-way ring, a single lane across it, and bays that forklifts back into.
# It needs no map. docs/layouts.md describes the keys.
format: 1
types:
  forklift:
    layout: plant.lif.json
    footprint: [[0.5, 0.45], [-1.3, 0.45], [-1.3, -0.45], [0.5, -0.45]]
    min_turning_radius: 1.5
    max_speed: 1.5
    max_reverse_speed: 0.7
    battery: {seconds: 3600, charge_seconds: 300}
robots:
  fork1: {type: forklift}
  fork2: {type: forklift}
  fork3: {type: forklift}
  fork4: {type: forklift}
# The layout's stations are places already. These are for resting.
places:
  park1: {pose: [2, -4], kind: parking}
  park2: {pose: [5, -4], kind: parking}
  park3: {pose: [8, -4], kind: parking}
  park4: {pose: [7, 16], kind: parking}
  charger: {pose: [4, 16], kind: charger}
