# A convex polygon, and a speed for each intruder.
version: 1
name: Walled garden
perimeter:
  polygon: [[0, 0], [40, 0], [55, 20], [30, 40], [0, 30]]
defender_speed: 2.0
intruder_speed: [1.0, 1.6, 2.0]
defenders:
  - 10        # An arc length from the first vertex,
  - [50, 12]  # or a point, which is snapped to the perimeter.
  - [30, 40]
  - 125
intruders: [[30, -14], [58, 42], [-12, 6]]
