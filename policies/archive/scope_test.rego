package archive_test

test_no_rule_gives_nothing if may({}, "engineer", {}) == []

test_a_grant_gives_the_actions_below_it if {
	may({"g": grant("card", {})}, "engineer", {}) == ["card"]
	may({"g": grant("view", {})}, "engineer", {}) == ["card", "view"]
	may({"g": grant("copy", {})}, "engineer", {}) == ["card", "view", "copy"]
}

test_a_denial_takes_the_actions_above_it if {
	may({"g": grant("copy", {}), "d": denial("copy", {})}, "engineer", {}) == ["card", "view"]
	may({"g": grant("copy", {}), "d": denial("view", {})}, "engineer", {}) == ["card"]
	may({"g": grant("copy", {}), "d": denial("card", {})}, "engineer", {}) == []
}

test_no_grant_beats_the_clearance if {
	may({"g": grant("card", {})}, "engineer", {"label": "internal"}) == ["card"]
	ask({"g": grant("card", {})}, "engineer", "card", {"label": "secret"}) == {
		"allow": false,
		"grants": {"g"},
		"denials": {"clearance"},
	}
}

test_an_archivist_needs_no_grant if may({}, "archivist", {}) == ["card", "view", "copy", "register", "edit"]

test_an_archivist_edits_only_what_they_may_copy if {
	may({"d": denial("copy", {})}, "archivist", {}) == ["card", "view", "register"]
	may({"d": denial("view", {})}, "archivist", {}) == ["card", "register"]
}

test_an_archivist_registers_at_any_label if may({}, "archivist", {"label": "secret"}) == ["register"]

test_nothing_binds_an_admin if count(may({"d": denial("card", {})}, "admin", {"label": "secret"})) == 7

test_the_disabled_and_the_unknown_get_nothing if {
	may({"g": grant("copy", {})}, "gone", {}) == []
	may({"g": grant("copy", {})}, "nobody", {}) == []
}

test_a_product_covers_its_parts_and_not_its_wholes if {
	may({"g": grant("card", {"product": ["radar"]})}, "engineer", {"products": ["board"]}) == ["card"]
	may({"g": grant("card", {"product": ["board"]})}, "engineer", {"products": ["radar"]}) == []
	may({"d": denial("card", {"product": ["radar"]})}, "archivist", {"products": ["board"]}) == ["register"]
}

test_all_cells_must_match if {
	may({"g": grant("card", {"type": ["ВО", "СБ"], "section": ["other"]})}, "engineer", {}) == ["card"]
	may({"g": grant("card", {"type": ["ВО", "СБ"], "section": ["parts"]})}, "engineer", {}) == []
	may({"g": grant("card", {"product": ["radar"], "type": ["ВО"]})}, "engineer", {}) == []
	may({"g": grant("card", {}), "d": denial("card", {"type": ["СБ"], "section": ["parts"]})}, "engineer", {}) == ["card"]
}

test_a_rule_may_name_one_document if {
	may({"g": grant("card", {"document": ["X-1"]})}, "engineer", {"designation": "X-1"}) == ["card"]
	may({"g": grant("card", {"document": ["X-1"]})}, "engineer", {"designation": "X-2"}) == []
}

test_the_highest_clearance_needs_no_denial if {
	access := object.union(plant({}), {"users": {"engineer": {"clearance": "secret"}}})
	question := object.union(plain_question, {"user": "engineer"})
	data.archive.scope.denials == [] with input as question with data.access as access
}

test_only_a_denial_reaches_unknown_codes if {
	misspelt := {"type": "unknown", "class": "unknown"}
	may({"d": denial("card", {"type": ["Э3"]})}, "archivist", misspelt) == ["register"]
	may({"d": denial("card", {"class": ["software"]})}, "archivist", misspelt) == ["register"]
	may({"g": grant("card", {"type": ["Э3"]})}, "engineer", misspelt) == []
}

test_products_above_the_clearance_are_hidden if {
	access := plant({})
	question := object.union(plain_question, {"user": "engineer"})
	data.archive.scope.hidden_products == {"sonar"} with input as question with data.access as access
	data.archive.scope.hidden_products == set() with input as plain_question with data.access as access
}

test_only_an_active_admin_oversees if {
	access := plant({})
	{login |
		some login, _ in users
		question := {"user": login}
		data.archive.standing.overseer with input as question with data.access as access
	} == {"admin"}
}

test_admins_and_auditors_review_and_only_admins_oversee[role] if {
	some role, want in {
		"user": [false, false], "archivist": [false, false],
		"auditor": [true, false], "admin": [true, true],
	}
	access := object.union(plant({}), {"users": {"fitter": {"role": role}}})
	standing := data.archive.standing with input as {"user": "fitter"} with data.access as access
	[standing.reviewer, standing.overseer] == want
}

test_an_auditor_has_the_reach_of_a_plain_user if {
	plain := plant({"g": grant("view", {}), "d": denial("card", {"type": ["Э3"]})})
	audited := object.union(plain, {"users": {"fitter": {"role": "auditor"}}})
	question := object.union(plain_question, {"user": "fitter"})
	want := data.archive.reach with input as question with data.access as plain
	data.archive.reach == want with input as question with data.access as audited
}

test_all_but_the_disabled_are_active if {
	access := plant({})
	every login, user in users {
		question := {"user": login}
		data.archive.standing.active != user.disabled with input as question with data.access as access
	}
}
