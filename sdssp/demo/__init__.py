"""A made-up hospital and its bookings, for the demo, the tests and the benchmarks."""

from sdssp.demo.demo_files import demo_habits, demo_hospital
from sdssp.demo.export_rows import export_rows
from sdssp.demo.habits import Habit, requests
from sdssp.demo.system import SchedulingSystem

__all__ = ["Habit", "SchedulingSystem", "demo_habits", "demo_hospital", "export_rows", "requests"]
