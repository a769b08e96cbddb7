services:
  dopusk:
    url: ${DOPUSK_URL}
    credentials:
      bearer:
        token_path: token

bundles:
  dopusk:
    service: dopusk
    resource: bundles/dopusk.tar.gz
    persist: true
    polling:
      long_polling_timeout_seconds: 50
    signing:
      keyid: dopusk

keys:
  dopusk:
    algorithm: RS256

default_authorization_decision: /guard/allow

decision_logs:
  console: true
