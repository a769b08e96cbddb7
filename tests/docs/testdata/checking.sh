dopusk init
cat >rules/site.rego <<'END'
package site

deny contains {"rule": "no-copies-off-site", "action": "copy", "what": {"label": "secret"}} if not inside

inside if net.cidr_contains("192.0.2.0/24", input.context.ip)
END
save rules/more_tests.yaml
save rules/site_test.rego
save rules/invariants.yaml
dopusk check --strict | grep '2 invariants proven'
save line.yaml
head --lines 1 rules/access.yaml | cmp - line.yaml
