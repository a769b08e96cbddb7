package archive

login := lower(input.user)

user := data.access.users[login]

active if user.disabled == false

# A member of a group is a member of every group above it.
member_of := graph.reachable(data.access.index.parents, user.groups)

# The head of a group stands over every group below it.
head_over := graph.reachable(data.access.index.subgroups, data.access.index.groups_by_head[login])

# The ids of the rules that cover this user today.
rules_in_force := plain_rules | {rule.id |
	some rule in other_rules
	object.get(rule, "from", "0000-01-01") <= input.time.date
	object.get(rule, "until", "9999-12-31") >= input.time.date
}

# The same, on whatever days they count. A proof asks for `reach` with these in the place of those in force.
rules_ever := plain_rules | {rule.id | some rule in other_rules}

# A plain rule names groups or positions, and no user, exception or date. It covers all who find it on their shelves.
plain_rules := {id | id := shelves[_].plain[_]}

# The rest that cover this user, on whatever days they count.
other_rules := [rule |
	some id in candidates
	rule := data.access.rules[id]
	covers_user(rule)
	not excepts_user(rule)
]

covers_user(rule) if {
	picks_user(rule.who)
} else if {
	rule.include_heads
	some group in rule.who.group
	group in head_over
}

excepts_user(rule) if picks_user(rule.except)

# Every cell that is given must hold one of the user's own values.
picks_user(who) if {
	every cell, values in who {
		own_values[cell][values[_]]
	}
}

own_values := {"user": {login}, "position": {user.position}, "group": member_of}

# A rule that names no user is on a shelf for each of its groups and positions. "" is a cell that is left out.
shelves := [shelf |
	some group in (member_of | {""})
	some position in [user.position, ""]
	shelf := data.access.index.shelves[group][position]
]

# The few other rules that are worth a look, out of thousands.
candidates contains shelves[_].other[_]

candidates contains id if some id in data.access.index.rules_by_user[login]

candidates contains id if {
	some group in head_over
	some id in data.access.index.head_rules_by_group[group]
}
