# The site of `macbs demo --building`: three floors, two lifts and five doors. docs/buildings.md describes the keys.
format: 1
floors:
  ground: {map: clinic_ground.yaml}
  first: {map: clinic_first.yaml}
  second: {map: clinic_second.yaml}
lifts:
  A:
    size: [1.8, 2.0]
    stops: {ground: [6.6, 10, -1.571], first: [6.6, 10, -1.571], second: [6.6, 10, -1.571]}
    seconds_per_floor: 3
    door_seconds: 2
  B:
    size: [1.8, 2.0]
    stops: {ground: [9.4, 10, -1.571], first: [9.4, 10, -1.571], second: [9.4, 10, -1.571]}
    seconds_per_floor: 3
    door_seconds: 2
doors:
  stores_door: {endpoints: [[4.5, 5.8], [4.5, 7.2]], floor: ground, seconds: 2}
  kitchen_door: {endpoints: [[11.5, 5.8], [11.5, 7.2]], floor: ground, seconds: 2}
  west_door: {endpoints: [[4.5, 5.8], [4.5, 7.2]], floor: first, seconds: 2}
  east_door: {endpoints: [[11.5, 5.8], [11.5, 7.2]], floor: first, seconds: 2}
  lab_door: {endpoints: [[7.3, 4.0], [8.7, 4.0]], floor: second, seconds: 2}
types:
  porter: {robot_radius: 0.3, max_speed: 1.0, battery: {seconds: 3600, charge_seconds: 300}}
robots:
  porter1: {type: porter, floor: ground}
  porter2: {type: porter, floor: ground}
  porter3: {type: porter, floor: ground}
  porter4: {type: porter, floor: first}
places:
  stores: {pose: [2.2, 8.6], floor: ground}
  kitchen: {pose: [13.2, 8.6], floor: ground}
  west_ward: {pose: [1.6, 6.5], floor: first}
  east_ward: {pose: [13.6, 6.5], floor: first}
  nurses: {pose: [8.0, 2.8], floor: first}
  pharmacy: {pose: [2.0, 8.6], floor: second}
  office: {pose: [13.6, 8.6], floor: second}
  lab: {pose: [8.0, 1.4], floor: second}
  bay1: {pose: [4.0, 1.0, 1.571], floor: ground, kind: parking}
  bay2: {pose: [7.0, 1.0, 1.571], floor: ground, kind: parking}
  bay3: {pose: [10.0, 1.0, 1.571], floor: ground, kind: parking}
  bay4: {pose: [4.6, 1.0, 1.571], floor: first, kind: parking}
  bay5: {pose: [11.0, 1.0, 1.571], floor: first, kind: parking}
  charger: {pose: [1.0, 3.0, 0.0], floor: ground, kind: charger}
