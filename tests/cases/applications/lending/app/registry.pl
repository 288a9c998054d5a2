:- module(registry,
          [ load_items/1, load_patrons/1, item/2, patron/2,
            item_title/2, item_medium/2, item_price/2, item_subjects/2,
            search_items/2, parse_money/2
          ]).
:- use_module(library(csv)).
:- use_module(library(record)).
:- use_module(calendar).

/** <module> The catalogue and the list of patrons */

:- record item(title:atom, medium:atom=book, year, price:integer=0,
               subjects:list=[]).

%!  item(?Barcode:atom, ?Item) is nondet.
%!  patron(?Card:atom, ?Patron:dict) is nondet.
:- dynamic item/2, patron/2.

read_table(File, Rows) :-
    csv_read_file(File, [_Header|Rows], [convert(false), strip(true)]).

%!  load_items(+File) is det.
load_items(File) :-
    read_table(File, Rows),
    retractall(item(_, _)),
    maplist(add_item, Rows).

add_item(row(Barcode, Title, Medium, YearText, PriceText, SubjectText)) :-
    (   atom_number(YearText, Year)
    ->  true
    ;   Year = unknown
    ),
    parse_money(PriceText, Price),
    split_subjects(SubjectText, Subjects),
    make_item([ title(Title), medium(Medium), year(Year), price(Price),
                subjects(Subjects)
              ], Item),
    assertz(item(Barcode, Item)).

split_subjects(Text, Subjects) :-
    split_string(Text, ";", " ", Parts0),
    exclude(==(""), Parts0, Parts),
    maplist([Part, Subject]>>( string_lower(Part, Lower),
                               atom_string(Subject, Lower)
                             ),
            Parts, Subjects).

%!  parse_money(+Text:atom, -Cents:integer) is det.
parse_money(Text, Cents) :-
    (   atom_number(Text, Amount),
        Amount >= 0
    ->  Cents is round(Amount * 100)
    ;   domain_error(amount, Text)
    ).

%!  load_patrons(+File) is det.
%
%   A card whose expiry date cannot be read counts as expired.
load_patrons(File) :-
    read_table(File, Rows),
    retractall(patron(_, _)),
    maplist(add_patron, Rows).

add_patron(row(Card, Name, Category, ExpiryText, Email)) :-
    catch(parse_day(ExpiryText, Expires),
          error(domain_error(iso_date, _), _),
          Expires = 0),
    contact(Email, Contact),
    assertz(patron(Card, patron{name: Name, category: Category,
                                expires: Expires, contact: Contact})).

contact('', desk) :- !.
contact(Email, email(Address)) :-
    downcase_atom(Email, Address).

%!  search_items(+Filters:list, -Barcodes:list(atom)) is det.
%
%   Filters are title(Word), subject(Subject) and since(Year). The result
%   is ordered by title.
search_items(Filters, Barcodes) :-
    findall(Title-Barcode,
            ( item(Barcode, Item),
              forall(member(Filter, Filters), matches(Filter, Item)),
              item_title(Item, Title)
            ),
            Pairs),
    keysort(Pairs, Sorted),
    pairs_values(Sorted, Barcodes).

matches(title(Word), Item) :-
    item_title(Item, Title),
    sub_atom_icasechk(Title, _, Word).
matches(subject(Subject), Item) :-
    item_subjects(Item, Subjects),
    memberchk(Subject, Subjects).
matches(since(First), Item) :-
    item_year(Item, Year),
    integer(Year),
    Year >= First.
