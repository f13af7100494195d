# shellcheck shell=bash
# The warehouse of 74 m by 50 m that the long proofs run in.

# write_warehouse FOLDER: leaves floor.yaml and its image there.
write_warehouse() {
  # Shelves of 7 m by 1.2 m, between aisles of 1.8 m and cross aisles of 2 m, in cells of 10 cm.
  awk 'BEGIN {
    print "P2 740 498 255"
    for (y = 0; y < 498; y++) for (x = 0; x < 740; x++) print (x % 90 >= 20 && y % 30 >= 18) ? 0 : 254
  }' >"$1/floor.pgm"
  printf '%s\n' 'image: floor.pgm' 'resolution: 0.1' 'origin: [0, 0, 0]' 'negate: 0' 'occupied_thresh: 0.65' 'free_thresh: 0.196' >"$1/floor.yaml"
}

# write_warehouse_site FOLDER: leaves site.yaml there, with 50 robots whose batteries last 4 hours, 40 stations, 56 bays and 10 chargers.
write_warehouse_site() {
  awk 'BEGIN {
    print "types:\n  picker: {max_speed: 1.0, battery: {seconds: 14400, charge_seconds: 1500}}\nrobots:"
    for (n = 1; n <= 50; n++) printf "  picker%d: {type: picker}\n", n
    print "places:"
    for (n = 0; n < 40; n++) printf "  station%d: {pose: [%.1f, %.2f]}\n", n, 5.5 + 9 * (n % 8), 43.35 - 9 * int(n / 8)
    for (n = 0; n < 56; n++) printf "  bay%d: {pose: [%.1f, 0.45], kind: parking}\n", n, 3 + 1.2 * n
    for (n = 0; n < 10; n++) printf "  charger%d: {pose: [%.1f, 49.35], kind: charger}\n", n, 5 + 7 * n
  }' >"$1/site.yaml"
}
