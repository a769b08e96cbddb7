# METADATA
# title: Who may do what in the archive
# description: |
#   Read scope.rego first, then people.rego, site.rego and decision.rego; input.rego only checks shapes.
#   The rules folder is data.access. Its `index` holds look-ups and no decisions.
package archive

# METADATA
# title: What one user may reach with one action
# description: |
#   A card is within reach when a grant covers it and no denial does.
#   Roles and clearance are rows like any other, so whoever applies a scope needs nothing else.
# entrypoint: true
default scope := {"grants": [], "denials": [], "hidden_products": []}

scope := {
	"grants": rows_for_action(reach.grants),
	"denials": rows_for_action(reach.denials),
	"hidden_products": reach.hidden_products,
} if {
	well_formed_action
	reach.faults == set()
}

rows_for_action(rows) := [{"rule": row.rule, "what": row.what} |
	some row in rows
	input.action in row.actions
]

# METADATA
# title: The scopes of all actions at once
# description: Each row names the actions that it bears on. If there is a fault, no row counts.
# entrypoint: true
default reach := {"grants": [], "denials": [], "hidden_products": [], "faults": set()}

reach := {"grants": grants, "denials": denials, "hidden_products": hidden_products, "faults": site_faults} if {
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

grants contains {"rule": "role:admin", "what": {}, "actions": actions} if user.role == "admin"

grants contains {"rule": "role:archivist", "what": {}, "actions": {"card", "view", "copy", "edit", "register"}} if {
	user.role == "archivist"
}

grants contains {"rule": rule.id, "what": with_parts(rule.what), "actions": given} if {
	some rule in array.concat(rules_in_force, site_rules)
	given := given_by[rule.allow]
}

denials contains {"rule": "clearance", "what": {"label": labels_above_clearance}, "actions": taken_by.card} if {
	bound
	labels_above_clearance != []
}

denials contains {"rule": rule.id, "what": with_unknowns(with_parts(rule.what)), "actions": taken} if {
	bound
	some rule in array.concat(rules_in_force, site_rules)
	taken := taken_by[rule.deny]
}

hidden_products contains id if {
	bound
	some label in labels_above_clearance
	some id in data.access.index.products_by_label[label]
}

# A label is above the clearance unless it is known to be within it.
labels_above_clearance := [label |
	some label in data.access.labels
	not label in labels_within_clearance
]

labels_within_clearance contains label if {
	some rank, own in data.access.labels
	own == user.clearance
	some label in array.slice(data.access.labels, 0, rank + 1)
}

# A product stands for itself and its parts, at any depth.
with_parts(what) := object.union(what, {"product": graph.reachable(data.access.index.parts, what.product)}) if {
	what.product
} else := what

# A denial of a type or a class also takes the cards whose code could not be read.
with_unknowns(what) := object.union(what, {cell: array.concat(what[cell], ["unknown"]) |
	some cell in ["type", "class"]
})

# METADATA
# title: What a user may do apart from cards
# description: An overseer may ask on behalf of others, and may see the state of the service.
# entrypoint: true
default standing := {"active": false, "overseer": false}

standing := {"active": true, "overseer": user.role == "admin"} if active
