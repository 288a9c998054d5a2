:- use_module(library(record)).
:- use_module(library(settings)).
:- use_module(library(persistency)).
:- use_module(library(lazy_lists)).

:- record point(x:integer = 0, y = 1, tags:list(atom) = []), line(from:point, extra = f(_)).
%?- default_point(P), point_x(P, X), point_y(P, Y), default_line(L)
%?- point_data(Field, point(1, 2, []), Value)
%?- is_point(point(1, _, [a])), \+ is_point(_), \+ is_point(point(a, 1, [])), \+ is_point(line(1, 2))
%?- is_line(line(point(1, 2, []), _)), \+ is_line(line(a, _))
%?- make_point([y(5), x(2), y(6)], P), make_point([z(1), x(3), other], Q, Rest), \+ make_point([z(1)], _)
%?- make_point([x(a)], P)
%?- make_point([x(_)], P)
%?- set_x_of_point(7, point(1, 2, []), P), set_point_field(tags([a]), P, Q), set_point_fields([y(0)], Q, R)
%?- set_tags_of_point([1], point(1, 2, []), P)
%?- set_from_of_line(a, line(_, _), L)
%?- default_point(_P), set_from_of_line(_P, line(_, 1), L)
%?! default_point(P), set_y_of_point(9, P), point_y(P, Y)
%?! default_point(P), ( nb_set_x_of_point(9, P), fail ; true )
%?- freeze(Y, Z = woken), make_point([y(Y)], P), point_y(P, 3)
%?- freeze(Y, true), make_point([y(Y), y(2)], P)
%?- default_line(L), line_extra(L, E), when(ground(E), true)
%?- default_line(L), line_from(L, P), freeze(P, true)

:- setting(size, integer, 1 + 2, "A number that is computed").
:- setting(name, atom, front + back, "An atom that is joined").
:- setting(items, list(atom), [a], "A list").
:- setting(open, any, f(_), "A term that is not ground").
:- setting(place, atom, env('FLOUNDERCHECK_NO_SUCH_VARIABLE', here), "From the environment").
:- setting(other:verbose, boolean, false, "Of another module").
%?- setting(size, A), setting(name, B), setting(items, C), setting(other:verbose, D), \+ setting(size, 4)
%?! setting(place, P)
%?- current_setting(size), \+ current_setting(verbose)
%?- set_setting(size, 9), setting(size, A), restore_setting(size), setting(size, B)
%?- set_setting_default(size, 5), setting(size, A)
%?- set_setting(size, large)
%?~ setting(missing, _)
%?- freeze(X, Y = woken), setting(size, X)
%?- setting(open, X), when(ground(X), true)

:- persistent role(user:atom, role:oneof([admin, guest])).
attach :- db_attach('roles.db', [sync(none)]).
%?! attach, assert_role(ann, admin), asserta_role(bob, guest), role(U, R)
%?! attach, assert_role(ann, admin), retract_role(ann, R), \+ role(ann, _), retractall_role(_, _)
%?- assert_role(ann, owner)
%?! attach, assert_role(cy, guest), role(cy, _), freeze(_, true)

:- lazy_list_iterator(countdown(From), N, between(1, From, N), N > 5).
%?- countdown(3, 2, List, Tail), countdown(0, 2, None, End)

% A handler that would change the database is not called as it is declared.
:- use_module(library(http/http_dispatch)).
:- dynamic visits/1.
visits(0).
count_visit(_Request) :- retractall(visits(_)), assertz(visits(1)).
:- http_handler(/, count_visit, []).
%?- visits(N)
