"""Random hospitals, and a search that tries every start. It shares no code with the product.

Every time and length is a whole number of steps, so some best answer is too. No owner has a history, so each
block is released on its release day.
"""

from itertools import combinations, product
from random import Random
from types import SimpleNamespace as Thing

STEP = 30
SERVICES, SURGEONS = ["Eyes", "Bones"], ["S1", "S2", "S3", "S4", "S5", "S6"]


def random_hospital(random: Random):
    """Times are minutes after midnight. Every day has the same blocks."""
    blocks, rooms = [], [f"OR {number}" for number in range(1, random.randint(2, 4) + 1)]
    for room in rooms:
        edges = random.choice([(480, 840), (480, 900), (480, 690, 900)])
        owners = random.sample(["", "", *SERVICES, *SURGEONS[:2], "Urgent"][random.randint(0, 1) :], 2)
        for owner, start, end in zip(dict.fromkeys(owners), edges, edges[1:], strict=False):
            blocks.append(
                Thing(room=room, owner=owner, start=start, end=end, release=random.choice([0, 2, 9, 9]))
            )
    surgeons = {
        code: Thing(
            service=random.choice(SERVICES),
            overlap=random.choice([0, 0, 30]),
            clinics=[
                (day, *random.choice([(0, 660), (720, 1440), (0, 1440)]))
                for day in range(5)
                if random.random() < 0.15
            ],
        )
        for code in SURGEONS
    }
    return Thing(
        blocks=blocks,
        surgeons=surgeons,
        turnover=random.choice([0, STEP]),
        robots=random.sample(rooms, 2),
        limits={random.choice(rooms): random.choice(SERVICES)} if random.random() < 0.3 else {},
    )


def random_case(random: Random, name, longest=6):
    minutes = STEP * random.randint(1, longest)
    return Thing(name=name, surgeon=random.choice(SURGEONS), minutes=minutes, robot=random.random() < 0.15)


def random_bookings(random: Random, hospital, day, tries):
    """Each is (case, block, start). `day` is the weekday, and as many working days after this Monday."""
    booked = []
    for number in range(tries):
        case = random_case(random, f"B{day}-{number}")
        if positions := free_spots(hospital, day, booked, case, hospital.blocks):
            booked.append((case, *random.choice(positions)))
    return booked


def is_own(hospital, block, case):
    return block.owner in (case.surgeon, hospital.surgeons[case.surgeon].service)


def offered_blocks(hospital, day, case):
    return [
        block
        for block in hospital.blocks
        if not block.owner or is_own(hospital, block, case) or day <= block.release
    ]


def clash(hospital, one, other):
    (a, a_block, a_start), (b, b_block, b_start) = one, other
    together = min(a_start + a.minutes, b_start + b.minutes) - max(a_start, b_start)
    if a_block.room == b_block.room and together > -hospital.turnover:
        return True
    return a.surgeon == b.surgeon and together > hospital.surgeons[a.surgeon].overlap


def fits(hospital, day, booked, case, block, start):
    surgeon, end = hospital.surgeons[case.surgeon], start + case.minutes
    return (
        block.owner != "Urgent"
        and block.start <= start <= block.end - case.minutes - hospital.turnover
        and (block.room in hospital.robots or not case.robot)
        and hospital.limits.get(block.room, surgeon.service) == surgeon.service
        and not any(on == day and first < end and start < last for on, first, last in surgeon.clinics)
        and not any(clash(hospital, (case, block, start), other) for other in booked)
    )


def free_spots(hospital, day, booked, case, blocks):
    starts = ((block, start) for block in blocks for start in range(block.start, block.end, STEP))
    return [spot for spot in starts if fits(hospital, day, booked, case, *spot)]


def may_move_to(hospital, day, case, home):
    if is_own(hospital, home, case):
        return [block for block in hospital.blocks if is_own(hospital, block, case)]
    return [home, *offered_blocks(hospital, day, case)]


def best_way_to_make_room(hospital, day, booked, case):
    """The fewest moves, then the least minutes shifted, then the fewest changes of room, or None."""
    for size in (1, 2):
        costs = []
        for movers in combinations(booked, size):
            rest = [it for it in booked if it not in movers]
            wanted = [
                (case, *it)
                for it in free_spots(hospital, day, rest, case, offered_blocks(hospital, day, case))
            ]
            choices = [
                [
                    (mover, *it)
                    for it in free_spots(hospital, day, rest, mover, may_move_to(hospital, day, mover, home))
                ]
                for mover, home, _ in (movers if wanted else ())
            ]
            for assigned in product(*choices, wanted):
                if not any(clash(hospital, *pair) for pair in combinations(assigned, 2)):
                    moves = list(zip(movers, assigned, strict=False))
                    shift = sum(abs(old[2] - new[2]) for old, new in moves)
                    costs.append((size, shift, sum(old[1].room != new[1].room for old, new in moves)))
        if costs:
            return min(costs)
    return None
