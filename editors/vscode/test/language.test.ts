import assert from "node:assert/strict";
import { test } from "node:test";
import { isProlog } from "../src/language";

for (const text of [
  ":- module(a, []).\n",
  "% Sums.\r\nsum([], 0).\r\n",
  "#!/usr/bin/env swipl\nmain :-\n    go.\n",
  "digits([D|Ds]) -->\n    digit(D), digits(Ds).\n",
]) {
  test(`Prolog: ${JSON.stringify(text)}`, () => assert.ok(isProlog(text)));
}

for (const text of [
  "",
  'print "hello\\n";\n',
  "#!/usr/bin/perl\nprint <<END;\nmain :- go.\nEND\n",
  "use strict;\nprint <<END;\nfact(1).\nEND\n",
]) {
  test(`not Prolog: ${JSON.stringify(text)}`, () => assert.ok(!isProlog(text)));
}
