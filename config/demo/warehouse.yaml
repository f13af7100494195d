# A warehouse of 20 x 13 m. Two robots fit side by side in its outer and middle aisles, and one in the aisles between the racks.
image: warehouse.png
mode: trinary
resolution: 0.05
origin: [0.0, 0.0, 0.0]
negate: 0
occupied_thresh: 0.65
free_thresh: 0.196
