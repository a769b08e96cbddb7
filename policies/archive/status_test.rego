package archive_test

each_status := {"draft", "active", "annulled"}

statuses_in_view(rules) := {status |
	some status in each_status
	ask(rules, "engineer", "view", {"status": status}).allow
}

test_a_rule_without_the_cell_covers_every_status if {
	statuses_in_view({"g": grant("view", {})}) == each_status
	statuses_in_view({"g": grant("view", {}), "d": denial("view", {"label": ["open"]})}) == set()
}

test_a_rule_covers_the_statuses_that_it_names if {
	statuses_in_view({"g": grant("view", {"status": ["draft"]})}) == {"draft"}
	statuses_in_view({"g": grant("view", {}), "d": denial("view", {"status": ["draft", "annulled"]})}) == {"active"}
}

test_a_document_with_no_status_is_active if {
	rules := {status: grant("view", {"status": [status]}) | some status in each_status}
	ask(rules, "engineer", "view", {}).grants == {"active"}
}

test_a_malformed_status_refuses_even_an_admin if {
	every status in ["", "Annulled", "lost", null, false, 1, ["active"]] {
		may({}, "admin", {"status": status}) == []
	}
}
