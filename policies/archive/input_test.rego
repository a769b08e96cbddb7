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
