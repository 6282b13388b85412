"""The shortest ways round a fence, found a second time for `verify`.

This reads only a fence's public data, and shares no code with `perigame.geometry.fence`. It is
slow and literal on purpose. Points are complex numbers in game units, with the origin inside the
target. The steps are `boundary`, `sight`, `ways` and `profiles`, in that order.
"""
