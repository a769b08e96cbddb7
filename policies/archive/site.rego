package archive

# Site policy, package `site`, offers rows. Here they are checked and turned into rules
# like those of the access map, and from then on nothing tells the two apart.

# It is shown neither the action nor the card, so it cannot break the ladder or a listing.
offered := rows if {
	bound
	shown := {"user": login, "time": input.time, "context": input.context}

	# regal ignore:with-outside-test-context
	rows := {"allow": data.site.allow, "deny": data.site.deny} with input as shown
}

site_rules := [{"id": row.rule, effect: row.action, "what": cells(row.what)} |
	some effect, rows in offered
	some row in rows
]

# A cell is one value or several. Designations and types are put in normal form.
cells("everything") := {}

cells(what) := {cell: [spelling(cell, value) | some value in several(given)] | some cell, given in what} if {
	is_object(what)
}

several(given) := given if {
	type_name(given) in {"array", "set"}
} else := [given]

spelling(cell, typed) := normal if {
	normal := data.access.index.spellings[cell][typed]
} else := typed

# One malformed row refuses everything: it may have been meant as a denial.
site_faults contains sprintf("site.%s gave %v: %s", [effect, row, fault]) if {
	some effect, rows in offered
	some row in rows
	fault := fault_of(effect, row)
}

fault_of(effect, row) := "a row is an object of rule, action and what, with an optional reason" if {
	not has_the_members(row)
} else := "rule must be an id that the access map and the policy do not use" if {
	not is_free_id(row.rule)
} else := "action must be card, view or copy" if {
	not given_by[row.action]
} else := `what must be "everything" or an object of cells` if {
	not is_what(effect, row.what)
} else := min({fault |
	some cell, values in cells(row.what)
	fault := fault_of_cell(cell, values)
})

has_the_members(row) if {
	is_object(row)
	object.keys(row) - {"reason"} == {"rule", "action", "what"}
}

is_free_id(id) if {
	is_string(id)
	not id in {"", "clearance", "role:admin", "role:archivist"}
	not data.access.rules[id]
}

is_what(_, "everything")

is_what("deny", what) if is_object(what)

# A slip must never widen a grant, so one of everything has to say so.
is_what("allow", what) if {
	is_object(what)
	count(what) > 0
}

fault_of_cell(cell, values) := sprintf("%v is not a cell of what", [cell]) if {
	not cell in {"document", "product", "type", "section", "class", "label", "status"}
} else := sprintf("%s is empty", [cell]) if {
	values == []
} else := min({sprintf("the rules have no %s %v", [cell, value]) |
	some value in values
	not defined(cell, value)
})

defined("document", id) if {
	is_string(id)
	id != ""
}

defined("product", id) if data.access.products[id]

defined("type", id) if data.access.types[id]

defined("section", id) if data.access.sections[id]

defined("class", id) if data.access.classes[id]

defined("label", id) if id in data.access.labels

defined("status", id) if id in statuses
