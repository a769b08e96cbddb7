# METADATA
# title: Who may do what in the archive
# description: |
#   Read scope.rego first, then people.rego, labels.rego, site.rego and decision.rego.
#   input.rego only checks shapes. The rules folder is data.access. Its `index` holds look-ups and no decisions.
package archive

# METADATA
# title: What one user may reach with one action
# description: |
#   A card is within reach when a grant covers it and no denial does.
#   Roles and clearance are rows like any other, so whoever applies a scope needs nothing else.
# entrypoint: true
default scope := {"grants": [], "denials": [], "hidden_products": []}

scope := {
	"grants": rows_for_action("allow"),
	"denials": rows_for_action("deny"),
	"hidden_products": reach.hidden_products,
} if {
	well_formed_action
	reach.faults == set()
}

rows_for_action(effect) := [{"rule": row.rule, "what": row.what} |
	some row in all_rows
	row.effect == effect
	input.action in row.actions
]

all_rows := array.concat([row_of(data.access.rules[id]) | some id in reach.rules], [row | some row in reach.rows])

# METADATA
# title: The scopes of all actions at once
# description: |
#   `rules` are ids in the access map, each of which stands for its row_of. That row is the same for everyone,
#   so it need be worked out only once. `rows` are the user's own. If there is a fault, nothing counts.
# entrypoint: true
default reach := {"rules": [], "rows": [], "hidden_products": [], "faults": set()}

reach := {"rules": binding_rules, "rows": own_rows, "hidden_products": hidden_products, "faults": site_faults} if {
	well_formed_question
	active
}

# The ladder. A grant gives its action and those below it.
given_by := {
	"card": {"card"},
	"view": {"card", "view"},
	"copy": {"card", "view", "copy"},
}

# A denial takes its action and those above it. Editing goes with copying,
# or an archivist could edit a card out from under the denial.
taken_by := {
	"card": {"card", "view", "copy", "edit"},
	"view": {"view", "copy", "edit"},
	"copy": {"copy", "edit"},
}

actions := {"card", "view", "copy", "register", "edit", "relabel", "delete"}

# Clearance, denials and site policy bind everyone but an admin.
bound if user.role != "admin"

binding_rules := rules_in_force if {
	bound
} else := {id | some id in rules_in_force; data.access.rules[id].allow}

own_rows contains grant("role:admin", {}, actions) if user.role == "admin"

own_rows contains grant("role:archivist", {}, {"card", "view", "copy", "edit", "register"}) if user.role == "archivist"

own_rows contains denial("clearance", {"label": labels_above_clearance}, taken_by.card) if labels_above_clearance != []

# A token's highest label binds whoever the token acts for, an admin too. No rule's id may start with "role:".
own_rows contains denial("role:max-label", {"label": labels_above_token}, actions) if labels_above_token != []

own_rows contains row_of(rule) if {
	bound
	some rule in site_rules
}

row_of(rule) := grant(rule.id, with_parts(rule.what), given_by[rule.allow]) if rule.allow

row_of(rule) := denial(rule.id, with_unknowns(with_parts(rule.what)), taken_by[rule.deny]) if rule.deny

grant(id, what, given) := {"effect": "allow", "rule": id, "what": what, "actions": given}

denial(id, what, taken) := {"effect": "deny", "rule": id, "what": what, "actions": taken}

# A product stands for itself and its parts, at any depth.
with_parts(what) := object.union(what, {"product": graph.reachable(data.access.index.parts, what.product)}) if {
	what.product
} else := what

# A denial of a type or a class also takes the cards whose code could not be read.
with_unknowns(what) := object.union(what, {cell: array.concat(what[cell], ["unknown"]) |
	some cell in ["type", "class"]
})
