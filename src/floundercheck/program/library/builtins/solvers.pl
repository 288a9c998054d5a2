% CLP(B), CLP(Q) and CLP(R), which are not modelled.

:- attribute sat/1, taut/2, labeling/1, sat_count/2, weighted_maximum/3, random_labeling/2, '{}'/1,
    minimize/1, maximize/1, bb_inf/3-5, inf/2, inf/4, sup/2, sup/4.
:- inert entailed/1, dump/3.
