# The mission of `macbs demo --layout`: four forklifts leave their bays on plant.yaml, and move five pallets.
robots:
  - {name: fork1, start: [2, -4, 1.5708]}
  - {name: fork2, start: [5, -4, 1.5708]}
  - {name: fork3, start: [8, -4, 1.5708]}
  - {name: fork4, start: [7, 16, -1.5708]}
jobs:
  - {id: store-1, stops: [{place: dock1, dwell: 3}, {place: rack3, dwell: 3}]}
  - {id: store-2, stops: [{place: dock3, dwell: 3}, {place: rack1, dwell: 3}]}
  - {id: ship-1, stops: [{place: press, dwell: 3}, {place: dock2, dwell: 3}]}
  - {id: ship-2, stops: [{place: rack2, dwell: 3}, {place: dock1, dwell: 3}]}
  - {id: feed-1, time: 30, stops: [{place: rack3, dwell: 3}, {place: press, dwell: 3}]}
