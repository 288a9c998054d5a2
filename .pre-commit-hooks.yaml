- id: floundercheck
  name: floundercheck
  description: Finds Prolog goals that are delayed and never resumed
  entry: floundercheck lint --allow-empty --show-source
  language: python
  files: \.(pl|prolog|plt|nl|ecl)$
  require_serial: true # it runs its own workers
  verbose: true # or warnings, which do not fail the hook, would not be shown
