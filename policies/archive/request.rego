package archive

# METADATA
# title: Who may endorse a request for access
# description: |
#   The chief of a product that is asked for, or a head above the requester, but never the requester.
#   input.request has the `user` who asks, and the `products` that the rules alone give.
# entrypoint: true
default endorses := false

endorses if {
	active
	login != input.request.user
	answers_for_request
}

answers_for_request if {
	some id in input.request.products
	data.access.products[id].chief == login
}

answers_for_request if {
	some group in data.access.users[input.request.user].groups
	group in head_over
}

default asker := false

asker if {
	picks_user(data.access.requests.who)
	not excepts_user(data.access.requests)
}
