"""Making room, in sentences."""

from sdssp.advice.moves import Move, RoomMade
from sdssp.reports.shared.words import count, listed
from sdssp.reports.today.cautions import caution_sentences
from sdssp.reports.today.conflicts import case_label, room_and_time
from sdssp.reports.today.worklist import offer_place

NO_MOVES_HELP = "Moving one or two booked or accepted cases would not help."


def room_made(made: RoomMade) -> str:
    """The answer: how many moves, and where the waiting case then goes."""
    moves = count(len(made.moves), "move")
    return f"{moves} would let {case_label(made.case)} into {offer_place(made.offer)}."


def move_sentence(move: Move) -> str:
    """One move of Make room, as an instruction."""
    case, room, start = move.assignment
    accepted = "the accepted " if case.not_keyed_in else ""
    return (
        f"Move {accepted}{case_label(case)} from {room_and_time(room, start)} to {offer_place(move.offer)}."
    )


def move_cautions(made: RoomMade) -> list[str]:
    """What to check before the moves are taken."""
    return caution_sentences(made.cautions)


def owners_to_ask(made: RoomMade) -> str:
    """The owners who must agree to these moves, as a list in words."""
    return listed(list(dict.fromkeys(offer.block.owner for offer in made.asks)))
