rules:
  imports:
    unresolved-reference:
      level: error
      except-paths: [data.access, "data.access.**"] # the rules folder, which is data and not Rego
  performance:
    with-outside-test-context:
      ignore:
        files: ["*_test.rego"] # the tests' own helpers
  style:
    external-reference:
      ignore:
        files: ["*_test.rego"]
