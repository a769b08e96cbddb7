# GitHub reads this file only under the root of the repository. If the rules are in
# a folder of it, move the file there, and put that folder before .ci/dopusk.sh.
name: Access rules

on: [push, pull_request]

permissions:
  contents: read

jobs:
  check:
    runs-on: self-hosted # any runner that has dopusk on its PATH
    steps:
      - uses: actions/checkout@v4
        with:
          fetch-depth: 0 # the diff needs the base commit
      - run: sh .ci/dopusk.sh "$BASE" >>"$GITHUB_STEP_SUMMARY"
        env:
          BASE: ${{ github.event.pull_request.base.sha }}
          # Optional: a state folder on the runner, to also see the stored cards that change hands.
          # The job then names documents to all who can read it.
          DOPUSK_STATE: ${{ vars.DOPUSK_STATE }}
