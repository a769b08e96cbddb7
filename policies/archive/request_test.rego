package archive_test

endorsers(request) := {login |
	access := object.union(plant({}), {"products": {"radar": {"chief": "fitter"}, "sonar": {"chief": "gone"}}})
	some login, _ in users
	question := {"user": login, "request": request}
	data.archive.endorses with input as question with data.access as access
}

test_heads_above_and_the_chief_endorse if {
	endorsers({"user": "engineer", "products": ["radar", "sonar"]}) == {"director", "fitter"}
	endorsers({"user": "admin", "products": []}) == {"director", "archivist"}
}

test_nobody_endorses_their_own_request if endorsers({"user": "fitter", "products": ["radar"]}) == {"director"}

askers(requests) := {login |
	access := object.union(plant({}), {"requests": requests})
	some login, _ in users
	question := {"user": login}
	data.archive.standing.asker with input as question with data.access as access
}

test_a_site_limits_who_may_ask if {
	askers({"who": {}}) == {"admin", "archivist", "director", "engineer", "fitter"}
	askers({"who": {"group": ["design"]}}) == {"engineer", "fitter"}
	askers({"who": {"group": ["design"]}, "except": {"position": ["fitter"]}}) == {"engineer"}
}
