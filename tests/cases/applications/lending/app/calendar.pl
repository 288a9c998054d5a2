:- module(calendar,
          [ parse_day/2, date_day/2, day_text/2, today/1,
            set_closures/2, next_open_day/2, open_days_between/3
          ]).

/** <module> Opening days

Days are integers counted from 1970-01-01, so that loan periods are plain
arithmetic.
*/

:- dynamic closed_weekday/1, holiday/1.

%!  parse_day(+Text, -Day:integer) is det.
%
%   @error domain_error(iso_date, Text) unless Text is YYYY-MM-DD.
parse_day(Text, Day) :-
    split_string(Text, "-", " ", Parts),
    (   maplist(number_string, [Y, M, D], Parts),
        date_day(date(Y, M, D), Day0)
    ->  Day = Day0
    ;   domain_error(iso_date, Text)
    ).

%!  date_day(+Date, -Day:integer) is semidet.
%
%   Fails for dates that do not exist, such as the 30th of February.
date_day(date(Y, M, D), Day) :-
    date_time_stamp(date(Y, M, D, 0, 0, 0, 0, -, -), Stamp),
    Day is floor(Stamp / 86400),
    day_date(Day, date(Y, M, D)).

day_date(Day, Date) :-
    Stamp is Day * 86400,
    stamp_date_time(Stamp, DateTime, 'UTC'),
    date_time_value(date, DateTime, Date).

%!  day_text(+Day:integer, -Text:atom) is det.
day_text(Day, Text) :-
    day_date(Day, Date),
    format_time(atom(Text), '%F', Date).

today(Day) :-
    get_time(Now),
    Day is floor(Now / 86400).

%!  set_closures(+Weekdays:list(integer), +Holidays:list(string)) is det.
%
%   Replace the days on which the desk is shut. Monday is 1.
set_closures(Weekdays, Holidays) :-
    retractall(closed_weekday(_)),
    retractall(holiday(_)),
    forall(member(W, Weekdays), assertz(closed_weekday(W))),
    forall(member(Text, Holidays),
           ( parse_day(Text, Day),
             assertz(holiday(Day))
           )).

is_open(Day) :-
    Weekday is (Day + 3) mod 7 + 1,
    \+ closed_weekday(Weekday),
    \+ holiday(Day).

%!  next_open_day(+Day, -Open) is det.
%
%   Open is the first opening day that is not before Day.
next_open_day(Day, Open) :-
    (   is_open(Day)
    ->  Open = Day
    ;   Next is Day + 1,
        next_open_day(Next, Open)
    ).

%!  open_days_between(+From, +To, -Count) is det.
%
%   Count the opening days after From, up to and including To.
open_days_between(From, To, Count) :-
    First is From + 1,
    aggregate_all(count, (between(First, To, Day), is_open(Day)), Count).
