"""Pictures of rounds.

A round's `View` says what is true at one of its steps, an `Excerpt` who is drawn, and a `Layout`
where. `diagram` turns the three into a `Scene`.
"""
