// Runs goals in a Prolog from npm. Reads {system, jobs: [{files, goals}]} and writes, for each job,
// {messages, outcomes}. An outcome is the text of a term; judges.py says which.
import { readFileSync } from "node:fs";

const { system, jobs } = JSON.parse(readFileSync(0, "utf8"));
const quoted = (text) => `'${text.replace(/[\\']/g, "\\$&").replace(/\n/g, "\\n")}'`;
let messages = [];
const remember = (...parts) => messages.push(parts.join(" "));
console.log = console.warn = console.error = remember;

// The goal is read only now, so that the program's operators and flags apply to it.
const OUTCOME = `
judge_outcome(Text, Outcome) :-
    catch(judge_run(Text, Term), Ball, (copy_term(Ball, Plain, _), Term = error(Plain))),
    judge_write(Term, Outcome).
judge_run(Text, Term) :-
    judge_read(Text, Goal, Names),
    (   call_residue_vars(user:Goal, Vars)
    ->  copy_term(Names-Vars, Plain-_, Residue), Term = true(Plain, Residue)
    ;   Term = false
    ).
`;

async function scryer() {
  const { init, Prolog } = await import("scryer");
  await init();
  const driver = `:- module(judge, [judge_outcome/2]).
    :- use_module(library(iso_ext)). :- use_module(library(charsio)).
    judge_read(Text, Goal, Names) :-
        atom_chars(Text, Chars), read_term_from_chars(Chars, Goal, [variable_names(Names)]).
    judge_write(Term, Atom) :-
        write_term_to_chars(Term, [quoted(true), ignore_ops(true)], Chars), atom_chars(Atom, Chars).
    ${OUTCOME}`;
  return ({ files, goals }) => {
    const prolog = new Prolog();
    prolog.consultText(driver);
    // A text that is consulted after a module loses its first term, so each gets a spare one.
    for (const text of Object.values(files)) prolog.consultText(`judge_spare. ${text}`);
    // Every answer is fetched, since it crashes when a query is dropped half way.
    const answers = (goal) => [...prolog.query(`once(judge:judge_outcome(${quoted(`${goal} .`)}, O)).`)];
    return goals.map((goal) => answers(goal)[0].bindings.O.value);
  };
}

async function swi() {
  const { default: start } = await import("swipl-wasm");
  const driver = `:- module(judge, [judge_outcome/2]).
    judge_read(Text, Goal, Names) :- term_string(Goal, Text, [variable_names(Names), module(user)]).
    judge_write(Term, Codes) :- format(codes(Codes), '~W', [Term, [quoted(true), ignore_ops(true)]]).
    ${OUTCOME}`;
  return async ({ files, goals }) => {
    const { FS, prolog } = await start({ arguments: ["-q"], print: remember, printErr: remember });
    for (const [name, text] of Object.entries({ "judge.pl": driver, ...files })) FS.writeFile(`/${name}`, text);
    prolog.query("op(0, yf, user:[]), op(0, fx, user:(#))").once(); // they are there for calling JavaScript
    for (const name of ["judge.pl", ...Object.keys(files)]) prolog.query(`consult(${quoted(`/${name}`)})`).once();
    // The outcome comes as codes, since an atom would be cut short at a NUL.
    const codes = (goal) => prolog.query("judge_outcome(Text, O)", { Text: `${goal} .` }).once().O;
    return goals.map((goal) => codes(goal).map((code) => String.fromCodePoint(code)).join(""));
  };
}

const run = await { scryer, swi }[system]();
const results = [];
try {
  for (const job of jobs) {
    messages = [];
    results.push({ outcomes: await run(job), messages });
  }
} catch (error) {
  process.stderr.write([...messages, `job ${results.length}: ${error.term?.toProlog() ?? error.cause?.toProlog?.() ?? error.stack}`].join("\n"));
  process.exit(1);
}
const output = Buffer.from(JSON.stringify(results));
process.stdout.write(output, () => process.exit(0));
