% More names that SWI-Prolog has or autoloads, and that programs often choose for predicates of their own.

:- supplied between/3, plus/3, succ/2, concat/3, merge/3, merge_set/3, sublist/3, proper_list/1, abs/2, pow/3,
    sign/2, sqrt/2, simple/1.
