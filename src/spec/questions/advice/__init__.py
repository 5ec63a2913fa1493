"""The notes of a verdict, and its safe step. No answer and no reach rests on them.

for_a_matrix, for_a_step, for_a_mesh    what is tried for each kind of question
notes                                   the kinds of note, their order, and which give way
ends, runs                              where values leave [0, 1], in one step and in a run
causes, diagonal, asymmetry, blame      why they may do so
step_search, safe_steps, cures, trials  what another dt or another method does
growth, added_diffusion                 how far such a change is from the user's equation
last_digits, tolerance                  what round-off or a tolerance would change
repetition, screen, noise               the work in floats behind these

It may import `questions`, and what that may.
"""
