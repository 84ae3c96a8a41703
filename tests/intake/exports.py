"""Small exports, written out in a test."""

from sdssp.hospital.answers import Answers
from sdssp.intake.export.export_file import read_export


def export_of(*lines, **answers):
    return read_export("\n".join([*lines, ""]).encode(), given=Answers(**answers))
