# A game round an invented depot. Lengths are in metres, and speeds in metres a second.
version: 2
name: Depot
perimeter:
  file: depot.geojson  # With its obstacles, its gate and its wall.
  route: bridged
defender_speed: 2.0
intruder_speed: 1.3
defenders: [60, 200, 360, 520, 900, 960]  # Along the route, from its first corner.
intruders:
  - {lat: 52.40054, lon: 5.45602}
  - {lat: 52.39910, lon: 5.45088}
  - {lat: 52.39946, lon: 5.45220}
  - {lat: 52.40108, lon: 5.44927}
  - {lat: 52.40180, lon: 5.45367}
start_times: [0, 0, 20, 0, 10]
