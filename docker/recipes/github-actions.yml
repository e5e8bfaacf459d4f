# One venue for each job. Push the image to your own registry first, and name it in EXCHANGE_IMAGE.
name: certify
on: [push]
jobs:
  test:
    runs-on: ubuntu-latest
    services:
      exchange:  # the job starts once the image's own health check passes
        image: ${{ vars.EXCHANGE_IMAGE }}
        env:
          EXCHANGE_TOKEN: ${{ secrets.EXCHANGE_TOKEN }}
        ports: ["9878:9878", "9879:9879", "9880:9880"]
    steps:
      - uses: actions/checkout@v4
      - run: make test  # your tests: FIX on localhost:9878, the control API on localhost:9880
        env:
          EXCHANGE_TOKEN: ${{ secrets.EXCHANGE_TOKEN }}
