"""Maximum satisfiability by Russian dolls: solve each part of the objective before the part that holds it.

The objective's terms are the leaves of a binary tree, in which terms that interact lie close together. A doll is a node
of that tree, and counts how many of its terms fail. No fewer fail than in its two halves together, so it starts from
there, and asks Glucose whether that few is possible, for each way to share them between the halves. If none is, the
bound falls. What was learnt about the halves stays, so the search is mostly about the seam between them.

An `Agenda` holds what is proved and hands out tasks. A `Refuter` performs them, on a thread or on a Dask worker.
"""
