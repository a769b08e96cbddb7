mkdir rules
save rules/rules.yaml
dopusk check --strict | grep '2 tests passed'
