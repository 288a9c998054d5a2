% A job shop in CLP(FD): three tasks share one machine, and the whole job is to end as early as it can.
%
% floundercheck: entry schedule(+int, -, -)
% ?- schedule(12, Starts, End).
% To see it flounder, replace `[End, Cut, Drill, Paint]` with `[End, Cut, Paint]`.
:- use_module(library(clpfd)).

schedule(Deadline, [cut-Cut, drill-Drill, paint-Paint], End) :-
    [Cut, Drill, Paint] ins 0..Deadline,
    End in 0..Deadline,
    apart(Cut, 3, Drill, 2),
    Paint #>= Cut + 3,
    Paint #>= Drill + 2,
    End #= Paint + 4,
    labeling([min(End)], [End, Cut, Drill, Paint]).

% Two tasks, each given by its start and its length, do not overlap.
apart(Start1, Length1, Start2, Length2) :-
    Start1 + Length1 #=< Start2 #\/ Start2 + Length2 #=< Start1.
