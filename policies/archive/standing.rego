package archive

# METADATA
# title: What a user may do apart from cards
# description: An overseer may ask on behalf of others, and may see the state of the service.
# entrypoint: true
default standing := {"active": false, "overseer": false}

standing := {"active": true, "overseer": user.role == "admin"} if active
