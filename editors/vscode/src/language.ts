/** Tells Prolog from Perl, since both use the ending `.pl` and VS Code takes it for Perl. */

const SAMPLE_LENGTH = 16_384;
const PERL = /^#!.*\bperl|^\s*(use +(strict|warnings)\b.*;|(my|our) *\(?[$@%]\w.*;|sub +\w+\s*\{)/m;
// A line that starts a directive or a rule, or that is a whole fact.
const PROLOG = /^([:?]-\s*[a-z[]|[a-z]\w*(\(.{0,500}\))?\s*(:-|-->)|[a-z]\w*\([^\n$]{0,500}\)\.\s*(%.*)?$)/m;

/** Whether the text surely is Prolog. In doubt it is not, so that a Perl programmer is never disturbed. */
export function isProlog(text: string): boolean {
  const sample = text.slice(0, SAMPLE_LENGTH);
  return PROLOG.test(sample) && !PERL.test(sample);
}
