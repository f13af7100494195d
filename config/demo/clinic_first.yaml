# The first floor of clinic.yaml, 16 x 12 m. The lifts' cabins are free space.
image: clinic_first.png
mode: trinary
resolution: 0.05
origin: [0.0, 0.0, 0.0]
negate: 0
occupied_thresh: 0.65
free_thresh: 0.196
