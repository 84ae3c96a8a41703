"""The block committee's questions, answered from the stored cases: the scorecard, the replay, the advice."""
