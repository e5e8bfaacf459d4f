# One venue for each job. Set EXCHANGE_IMAGE and EXCHANGE_TOKEN as CI/CD variables.
test:
  image: python:3.11
  services:
    - name: $EXCHANGE_IMAGE
      alias: exchange
      variables:
        EXCHANGE_TOKEN: $VENUE_TOKEN
  variables:
    VENUE_TOKEN: $EXCHANGE_TOKEN  # a service sees only the variables that this file defines
  script:
    - curl --fail --silent --retry 30 --retry-all-errors --retry-delay 1 http://exchange:9880/healthz
    - make test  # your tests: FIX on exchange:9878, the control API on exchange:9880
