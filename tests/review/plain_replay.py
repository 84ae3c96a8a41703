"""A replay that shares no code with the product, for hospitals in which the rules leave no choice.

Each room has one block a day, and each service may use one room only. So only minutes need counting.
"""

from datetime import timedelta

DAY = timedelta(1)


def replay(cases, rooms, room_of, first, last, holidays, horizon, overrun=0, minutes=480, turnover=30):
    """`rooms` is {room: (owner, release day)}. Gives the counts, and the displaced cases' ids."""

    def is_working(day):
        return day.weekday() < 5 and day not in holidays

    def days_between(start, end):
        return sum(is_working(start + DAY * step) for step in range(1, (end - start).days + 1))

    def run(surgery, claims, with_guests):
        """{id: the date of its placing, or None} for those that found no room at once."""
        placed, queue, queued = [], [], {}

        def fits(case, closing=minutes):
            room = room_of[case.service]
            taken = sum(other.minutes + turnover for other in placed if room_of[other.service] == room)
            return taken + case.minutes + turnover <= closing

        def owns(case):
            return rooms[room_of[case.service]][0] == case.service

        today = min(came for _, came, _ in claims)
        while today <= surgery:
            ahead = days_between(today, surgery)
            if is_working(today) and ahead <= horizon:
                for case in sorted(
                    queue, key=lambda it: (not owns(it), it.priority, it.booked_on, it.case_id)
                ):
                    is_open = owns(case) or (with_guests and ahead <= rooms[room_of[case.service]][1])
                    if is_open and fits(case):
                        queue.remove(case)
                        placed.append(case)
                        queued[case.case_id] = today
            if today == surgery and overrun and with_guests:
                for case in sorted(queue, key=lambda it: (it.priority, it.booked_on, it.case_id)):
                    if fits(case, closing=minutes + overrun + turnover):
                        queue.remove(case)
                        placed.append(case)
                        queued[case.case_id] = today
            for case, _, left in claims:
                if left == today:
                    (placed if case in placed else queue).remove(case)
            for case, came, _ in sorted(claims, key=lambda claim: claim[0].case_id):
                if came == today and owns(case) and fits(case):
                    placed.append(case)
                elif came == today:
                    queue.append(case)
                    queued[case.case_id] = None
            today += DAY
        return queued

    on_date = {}
    for case in cases:
        if case.priority == "Emergency" or (case.cancelled and not case.cancelled_on):
            continue
        claims = [(case.surgery_date, case.moved_on or case.booked_on, case.cancelled_on)]
        claims += [(case.original_date, case.booked_on, case.moved_on)] if case.moved_on else []
        for day, came, left in claims:
            if first <= day <= last and came < day and came != left:
                on_date.setdefault(day, []).append((case, came, left))

    counts, displaced = dict.fromkeys(("cases", "days_waited", "unplaced", "minutes"), 0), []
    for surgery, claims in on_date.items():
        queued, without_guests = run(surgery, claims, True), run(surgery, claims, False)
        for case, came, left in claims:
            if left:
                continue
            name = case.case_id
            counts["cases"] += 1
            counts["minutes"] += case.minutes if queued.get(name, True) else 0
            if name in queued:
                counts["days_waited"] += days_between(came, queued[name] or surgery)
                counts["unplaced"] += not queued[name]
                displaced += [name] if name not in without_guests else []
    return counts, sorted(displaced)
