"""For the goal `noise`: a plan that is made for the device's couplers, and clears all error bits at once.

It is found backwards. The decoder is laid out and searched first, on the best patch. The syndrome is then
searched from where the decoder wants its input, and the Dicke stage shaped to where the syndrome wants its.
"""
