% Goal: p
% Is: safe
% Why: the lambda is read before library(yall) is loaded, so it is not compiled, and sees the value of Y
:- use_module(library(apply)).
p :- Y = 1, maplist([_]>>freeze(Y, true), [1]).
:- use_module(library(yall)).
