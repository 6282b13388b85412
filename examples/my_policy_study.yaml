# perigame study examples/my_policy_study.yaml --out my-results --allow-code
#
# The path of a policy counts from this file's folder.
name: My policy against the shield
seed: 1
samples: 20

defenders: [4, 8]
surplus: -1
intruder_speed: 0.8
distance: 1

defense: [my_policy.py:defend, Shield(my_policy.py:defend), shield]
attack: optimal
dt: 0.05
reach: 0.0314                # 0.5% of the perimeter, as in perigame evaluate.
