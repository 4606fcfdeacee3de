"""A market whose names are as long as real ones get."""

import random

import stcgraph as sg

FIRST = "Alexandria Maximilian Guadalupe Christopher Oluwaseun Anastasia Bartholomew Wilhelmina"
LAST = "Richardson", "Vasquez-Ortiz", "Papadopoulos"
PLACES = "Northside", "Roosevelt", "Lakeview", "Jefferson", "Riverside"
KINDS = "Science Academy", "High School", "Latin School"


def long_names(students, schools):
    pupils = [f"{FIRST.split()[k % 8]} {LAST[k % 3]}" for k in range(students)]
    places = [f"{place} {kind}" for kind in KINDS for place in PLACES][:schools]
    shuffled = random.Random(0).sample
    return sg.Market(
        {i: shuffled(places, min(schools, 5)) for i in pupils},
        {s: shuffled(pupils, students) for s in places},
        dict.fromkeys(places, students // schools),
        constrained=False,
    )
