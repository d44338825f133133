"""A worker process imports this, so it is kept apart from the tests and their slow imports."""

import pycodes as pc


class CountsItsArrivals(pc.Decoder):
    arrivals = 0

    def __setstate__(self, state):
        vars(self).update(state)
        type(self).arrivals += 1

    def correct_batch(self, received):
        result = self.code.correct(received)
        return result.codeword, result.status == pc.Status.FAILED


def arrivals():
    return CountsItsArrivals.arrivals
