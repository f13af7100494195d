# The site of `macbs demo --serve`, on warehouse.yaml. docs/site.md describes the keys.
format: 1
types:
  picker: {robot_radius: 0.25, max_speed: 0.9, battery: {seconds: 1800, charge_seconds: 150}}
  cart: {footprint: [[0.3, 0.2], [-0.3, 0.2], [-0.3, -0.2], [0.3, -0.2]], max_speed: 0.7, max_reverse_speed: 0.3, battery: {seconds: 2400, charge_seconds: 200}}
robots:
  picker1: {type: picker}
  picker2: {type: picker}
  picker3: {type: picker}
  cart1: {type: cart}
  picker4: {type: picker}
  picker5: {type: picker}
  picker6: {type: picker}
  cart2: {type: cart}
places:
  a1: {pose: [4.5, 11.3]}
  a2: {pose: [7.5, 11.3]}
  a3: {pose: [12.5, 11.3]}
  a4: {pose: [15.5, 11.3]}
  b1: {pose: [6.0, 9.4]}
  b2: {pose: [16.0, 9.4]}
  c1: {pose: [6.0, 3.6]}
  c2: {pose: [14.0, 3.6]}
  pack1: {pose: [7.0, 0.8, -1.571]}
  pack2: {pose: [13.0, 0.8, -1.571]}
  dock1: {pose: [19.2, 5.0, 0.0]}
  dock2: {pose: [19.2, 8.0, 0.0]}
  bay1: {pose: [0.7, 2.0, 0.0], kind: parking}
  bay2: {pose: [0.7, 3.0, 0.0], kind: parking}
  bay3: {pose: [0.7, 4.0, 0.0], kind: parking}
  bay4: {pose: [0.7, 5.0, 0.0], kind: parking}
  bay5: {pose: [0.7, 6.0, 0.0], kind: parking}
  bay6: {pose: [0.7, 7.0, 0.0], kind: parking}
  bay7: {pose: [0.7, 8.0, 0.0], kind: parking}
  bay8: {pose: [0.7, 9.0, 0.0], kind: parking}
  charger1: {pose: [0.7, 10.0, 0.0], kind: charger}
  charger2: {pose: [0.7, 11.0, 0.0], kind: charger}
zones:
  aisle_b: {polygon: [[11.2, 8.9], [16.8, 8.9], [16.8, 9.9], [11.2, 9.9]], one_way: 0.0}
  crossing: {polygon: [[9.0, 5.6], [11.0, 5.6], [11.0, 7.4], [9.0, 7.4]], no_waiting: true}
  packing: {polygon: [[8.5, 0.3], [11.5, 0.3], [11.5, 1.9], [8.5, 1.9]], max_speed: 0.4}
