package archive

# METADATA
# title: The heads who review this user's grants
# description: |
#   For each of the user's groups, the nearest head at or above it who is not disabled and is not the user.
#   A user who has none is left to the admins.
# entrypoint: true
reviewing_heads := heads_of(login)

# METADATA
# title: Those of input.people whose grants this user may keep or drop
# description: Their heads and the admins may, but nobody decides on their own.
# entrypoint: true
reviewees contains person if {
	active
	some person in input.people
	person != login
	answers_for_person(person)
}

answers_for_person(person) if {
	user.role == "admin"
} else if {
	login in heads_of(person)
}

heads_of(person) := {data.access.groups[nearest].head |
	some own in data.access.users[person].groups
	headed := {group | some group in at_or_above(own); has_head_for(group, person)}
	some nearest in headed
	headed - at_or_above(nearest) == set()
}

at_or_above(group) := graph.reachable(data.access.index.parents, [group])

has_head_for(group, person) if {
	head := data.access.groups[group].head
	head != person
	data.access.users[head].disabled == false
}
