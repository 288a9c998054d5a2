% CLP(B), which is not modelled.

:- attribute sat/1, taut/2, labeling/1, sat_count/2, weighted_maximum/3, random_labeling/2.
