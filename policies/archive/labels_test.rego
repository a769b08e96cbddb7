package archive_test

capped(label, login, action) := result if {
	question := object.union(plain_question, {"user": login, "action": action, "max_label": label})
	access := plant({})
	result := data.archive.scope with input as question with data.access as access
}

test_a_highest_label_binds_an_admin_in_every_action if {
	every action in ["card", "view", "copy", "register", "edit", "relabel", "delete"] {
		capped("internal", "admin", action).denials == [{"rule": "role:max-label", "what": {"label": ["secret"]}}]
	}
}

test_a_highest_label_hides_the_products_above_it if {
	capped("open", "admin", "card").hidden_products == {"unit", "sonar"}
}

test_the_top_label_takes_nothing if capped("secret", "admin", "card").denials == []

test_a_highest_label_does_not_raise_a_clearance if {
	capped("secret", "archivist", "card").denials == [{"rule": "clearance", "what": {"label": ["secret"]}}]
}

test_an_unknown_highest_label_takes_everything if {
	every label in ["gone", null, false, 1] {
		capped(label, "admin", "card").denials[0].what.label == ["open", "internal", "secret"]
	}
}
