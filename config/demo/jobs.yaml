# Eight jobs for four robots on warehouse.yaml, each from a shelf to a packing table or a dock.
robots:
  - {name: robot1, start: [1.2, 3.0, 0.0]}
  - {name: robot2, start: [1.2, 5.0, 0.0]}
  - {name: robot3, start: [18.8, 6.5, 3.14]}
  - {name: robot4, start: [18.8, 10.0, 3.14]}
jobs:
  - {id: order-1, time: 0, stops: [{pose: [6.0, 3.6], dwell: 2}, {pose: [13.0, 0.8, -1.57], dwell: 2}]}
  - {id: order-2, time: 0, stops: [{pose: [6.0, 9.4], dwell: 2}, {pose: [13.0, 0.8, -1.57], dwell: 2}]}
  - {id: order-3, time: 0, stops: [{pose: [14.0, 3.6], dwell: 2}, {pose: [7.0, 0.8, -1.57], dwell: 2}]}
  - {id: order-4, time: 0, stops: [{pose: [16.0, 9.4], dwell: 2}, {pose: [7.0, 0.8, -1.57], dwell: 2}]}
  - {id: order-5, time: 20, stops: [{pose: [12.5, 11.3], dwell: 2}, {pose: [19.0, 8.0, 0.0], dwell: 2}]}
  - {id: order-6, time: 20, stops: [{pose: [14.0, 3.6], dwell: 2}, {pose: [19.0, 5.0, 0.0], dwell: 2}]}
  - {id: order-7, time: 40, stops: [{pose: [6.0, 3.6], dwell: 2}, {pose: [13.0, 0.8, -1.57], dwell: 2}]}
  - {id: order-8, time: 40, stops: [{pose: [7.5, 11.3], dwell: 2}, {pose: [7.0, 0.8, -1.57], dwell: 2}]}
