"""Pictures of rounds.

A `View` says what is true at one step of a round, a `Cast` who is drawn, and a `Layout` where.
`diagram` turns the three into a `Scene`, which `canvas`, `svg` and `dot` draw.
"""
