- id: floundercheck
  name: floundercheck
  description: Finds unbound variables, wrong types and goals that never wake in Prolog
  entry: floundercheck lint --allow-empty --show-source
  language: python
  files: (?i)\.(pl|pro|prolog|plt|nl|ecl)$
  exclude: (^|/)\. # a search leaves out hidden names too
  require_serial: true # it runs its own workers
  verbose: true # or warnings, which do not fail the hook, would not be shown
