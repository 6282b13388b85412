# A game round an outline. Lengths are in metres, and speeds in metres a second.
version: 1
name: Solar farm
perimeter:
  file: solar_farm.geojson
defender_speed: 2.0
intruder_speed: 1.5
defenders: [0, 170, 340, 510, 680]  # Along the route, from its first corner.
intruders:
  - {lat: 52.45036, lon: 5.40338}
  - {lat: 52.45085, lon: 5.40316}
  - {lat: 52.44829, lon: 5.39912}
  - {lat: 52.45054, lon: 5.39654}
