- id: floundercheck
  name: floundercheck
  description: Finds Prolog goals that are delayed and never resumed
  entry: floundercheck lint --allow-empty
  language: python
  files: \.(pl|prolog|plt|nl|ecl)$
  require_serial: true # it runs its own workers
