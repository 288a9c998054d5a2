% What `:- persistent` defines, besides the dynamic predicate <name>. Arguments stands for its arguments, Fact
% for a call of it on them, and Checks raises unless they are of their types. A run keeps no journal.
once(('assert_<name>'(Arguments) :- Checks, assertz(Fact), system:'$journal'(Module))).
once(('asserta_<name>'(Arguments) :- Checks, asserta(Fact), system:'$journal'(Module))).
once(('retract_<name>'(Arguments) :- retract(Fact), system:'$journal'(Module))).
once(('retractall_<name>'(Arguments) :- ( \+ Fact -> true ; retractall(Fact), system:'$journal'(Module) ))).
