% Goal: p
% Is: safe
% Why: autoload/1 does not load library(yall), so the lambda is not compiled, and sees the value of Y
:- autoload(library(yall)).
:- use_module(library(apply)).
p :- Y = 1, maplist([_]>>freeze(Y, true), [1]).
