# GitLab reads this file only at the root of the repository. If the rules are in
# a folder of it, move the file there, and put that folder before .ci/dopusk.sh.
#
# The runner needs dopusk on its PATH, and no access to the catalog. To also see the
# stored cards that change hands, set the variable DOPUSK_STATE to a state folder on
# the runner. The job then names documents to all who can read it.
access-rules:
  rules:
    - if: $CI_PIPELINE_SOURCE == "merge_request_event"
    - if: $CI_COMMIT_BRANCH == $CI_DEFAULT_BRANCH
  variables:
    GIT_DEPTH: "0" # the diff needs the base commit
    JUNIT_FILE: dopusk-check.xml
  script:
    - sh .ci/dopusk.sh "$CI_MERGE_REQUEST_DIFF_BASE_SHA"
  artifacts:
    when: always
    reports:
      junit: dopusk-check.xml
