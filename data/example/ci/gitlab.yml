# GitLab reads this file only at the root of the repository. If the rules are in
# a folder of it, move the file there, and put that folder before .ci/dopusk.sh.
#
# The runner needs dopusk on its PATH. Set the variable DOPUSK_STATE to a state folder
# on the runner to see who gains and loses. The diff names users and documents to all
# who can read the job.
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
