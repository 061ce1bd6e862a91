"""Relay, our own optimizer, hands one budget from stage to stage.

Start reading at `schedule`, which has their order. `settings` has every tuning constant.

Each stage is a generator, like an optimizer's `search`. It is given the optimizer, from which it
reads the box, the random stream, the best point so far and the evaluations spent. Its `end` is the
count of evaluations at which it must hand over.
"""
