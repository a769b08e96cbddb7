# METADATA
# title: What a stock OPA agent may be asked
# description: |
#   The agent's own authorization policy. Unless a request asks for strict errors, a built-in that
#   fails in site policy is merely undefined, and a denial is skipped. Rego cannot tell which way it is
#   being run, so such a request is turned away here. So is any that would read or write the rules.
package guard

# METADATA
# entrypoint: true
default allow := {
	"allowed": false,
	"reason": "ask POST /v1/data/archive/decision?strict-builtin-errors, or the same of scope",
}

allow := {"allowed": true} if {
	input.method == "POST"
	input.path in {["v1", "data", "archive", "decision"], ["v1", "data", "archive", "scope"]}
	input.params["strict-builtin-errors"] in {[""], ["true"]}

	# `explain` would show the data that the policy went through.
	object.keys(input.params) - {"strict-builtin-errors", "provenance", "pretty", "metrics"} == set()
}

allow := {"allowed": true} if {
	input.method == "GET"
	input.path in {["health"], ["metrics"]}
}
