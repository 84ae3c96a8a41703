"""The paper's model of one surgery date: what is given, the rules, their evaluation and the decision."""
