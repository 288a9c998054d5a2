:- module(policy, [load_policy/1, loan_rule/3, setting_value/2]).
:- use_module(library(http/json)).
:- use_module(calendar).

/** <module> Lending rules, read from a JSON file */

:- dynamic defaults/1, medium_rule/2, category_rule/2, configured/2.

%!  load_policy(+File) is det.
load_policy(File) :-
    setup_call_cleanup(
        open(File, read, In, [encoding(utf8)]),
        json_read_dict(In, Policy),
        close(In)),
    retractall(defaults(_)),
    assertz(defaults(Policy.defaults)),
    store_section(medium_rule, Policy.media),
    store_section(category_rule, Policy.categories),
    store_section(configured, Policy.get(settings, _{})),
    set_closures(Policy.closed_weekdays, Policy.holidays).

store_section(Table, Section) :-
    functor(Any, Table, 2),
    retractall(Any),
    dict_pairs(Section, _, Pairs),
    forall(member(Key-Value, Pairs),
           ( Fact =.. [Table, Key, Value],
             assertz(Fact)
           )).

%!  loan_rule(+Category:atom, +Medium:atom, -Rule:dict) is det.
%
%   Rule has the keys `days`, `renewals`, `daily_fine` and `max_loans`.
%   The medium overrides the member's category, which overrides the
%   defaults.
loan_rule(Category, Medium, Rule) :-
    defaults(Base),
    findall(R, category_rule(Category, R), ForCategory),
    findall(R, medium_rule(Medium, R), ForMedium),
    append(ForCategory, ForMedium, Layers),
    foldl(put_dict, Layers, Base, Rule).

%!  setting_value(+Name:atom, -Value) is det.
setting_value(Name, Value) :-
    (   configured(Name, Value0)
    ->  Value = Value0
    ;   fallback(Name, Value0)
    ->  Value = Value0
    ;   existence_error(setting, Name)
    ).

fallback(grace_days, 0).
fallback(block_at, 1000).
fallback(handling_fee, 300).
fallback(remind_days, 3).
