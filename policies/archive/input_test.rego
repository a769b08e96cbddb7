package archive_test

members := [
	"user", "action", "context", "time", "time/date", "time/weekday", "time/hour",
	"document", "document/designation", "document/products",
	"document/type", "document/section", "document/class", "document/label",
]

refused(question) if {
	access := plant({})
	data.archive.decision.allow == false with input as question with data.access as access
}

changed(path, value) := json.patch(plain_question, [{"op": "replace", "path": path, "value": value}])

test_the_plain_question_is_allowed if not refused(plain_question)

test_a_missing_member_refuses_even_an_admin[path] if {
	some path in members
	refused(json.remove(plain_question, [path]))
}

test_a_wrongly_typed_member_refuses_even_an_admin[path] if {
	some path in members
	every value in [null, true, 1.5, [1]] {
		refused(changed(path, value))
	}
}

test_a_value_out_of_range_refuses_even_an_admin[path] if {
	some path, value in {
		"action": "print", "document/label": "cosmic",
		"time/date": "15.06.2026", "time/weekday": 0, "time/hour": 24,
	}
	refused(changed(path, value))
}

test_both_ends_of_the_week_and_the_day_count if {
	{weekday | some weekday in [0, 1, 7, 8]; not refused(changed("time/weekday", weekday))} == {1, 7}
	{hour | some hour in [-1, 0, 23, 24]; not refused(changed("time/hour", hour))} == {0, 23}
}

test_a_malformed_document_names_no_rule if {
	access := plant({})
	question := changed("document/products", {"a": "board"})
	nothing := {"allow": false, "grants": [], "denials": []}
	data.archive.decision == nothing with input as question with data.access as access
	data.archive.allow == false with input as question with data.access as access
}

test_a_malformed_question_gets_empty_answers if {
	data.archive.scope == {"grants": [], "denials": [], "hidden_products": []} with input as {}
	data.archive.reach == {"rules": [], "rows": [], "hidden_products": [], "faults": set()} with input as {}
	data.archive.standing == {"active": false, "overseer": false, "reviewer": false, "asker": false} with input as {}
	data.archive.endorses == false with input as {}
}

test_an_unknown_action_learns_of_no_hidden_product if {
	access := plant({})
	question := object.union(plain_question, {"user": "engineer", "action": "print"})
	data.archive.scope.hidden_products == [] with input as question with data.access as access
}
