# The mission of `macbs demo --building`: four porters leave their bays on clinic.yaml, and make five deliveries.
robots:
  - {name: porter1, start: [4.0, 1.0, 1.571], floor: ground}
  - {name: porter2, start: [7.0, 1.0, 1.571], floor: ground}
  - {name: porter3, start: [10.0, 1.0, 1.571], floor: ground}
  - {name: porter4, start: [4.6, 1.0, 1.571], floor: first}
jobs:
  - {id: linen, stops: [{place: stores, dwell: 2}, {place: west_ward, dwell: 2}]}
  - {id: lunch, stops: [{place: kitchen, dwell: 2}, {place: east_ward, dwell: 2}]}
  - {id: samples, stops: [{place: nurses, dwell: 2}, {place: lab, dwell: 2}]}
  - {id: medicine, stops: [{place: pharmacy, dwell: 2}, {place: nurses, dwell: 2}]}
  - {id: post, time: 40, stops: [{place: office, dwell: 2}, {place: stores, dwell: 2}]}
