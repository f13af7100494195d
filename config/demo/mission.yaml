# Eight robots cross warehouse.yaml, and three of them then queue at the packing station at (10, 0.9).
# Poses are [x, y, yaw], in metres and radians.
robots:
  # Head-on through the one-lane aisles.
  - {name: robot1, start: [1.2, 3.6, 0.0], goal: [18.8, 9.4, 0.0]}
  - {name: robot2, start: [18.8, 3.6, 3.14], goal: [1.2, 9.4, 3.14]}
  - {name: robot3, start: [5.0, 9.4, 0.0], goal: [15.0, 3.6, 0.0], next_goals: [[10.0, 0.9, -1.57], [12.0, 0.9, 0.0]]}
  - {name: robot4, start: [15.0, 9.4, 3.14], goal: [5.0, 3.6, 3.14], next_goals: [[10.0, 0.9, -1.57], [8.0, 0.9, 3.14]]}
  # Along the middle aisle, both ways.
  - {name: robot5, start: [1.2, 6.0, 0.0], goal: [18.8, 6.0, 0.0]}
  - {name: robot6, start: [18.8, 7.0, 3.14], goal: [1.2, 7.0, 3.14]}
  # Across all the others.
  - {name: robot7, start: [7.0, 1.2, 0.0], goal: [13.0, 11.8, 0.0]}
  - {name: robot8, start: [7.0, 11.8, 0.0], goal: [16.0, 1.2, 0.0], next_goals: [[10.0, 0.9, -1.57], [13.5, 0.9, 0.0]]}
