# yaml-language-server: $schema=./.dopusk-schema.json

# Who works here. These people are an example: replace them with your own.
#
# Every .yaml file under this folder is read and the lists are joined, so split and
# name the files as you like. Run `dopusk check` after each change.

positions:
  - {id: engineer, name: Engineer}
  - {id: technologist, name: Technologist}
  - {id: clerk, name: Clerk}
  - {id: manager, name: Manager}

# A rule for a group also covers every group below it.
groups:
  - {id: company, name: Example Works}
  - {id: design, name: Design office, parent: company, head: carol}
  - {id: production, name: Production, parent: company}

# The id is the login. A user has one position and at least one group.
# To lock someone out, add `disabled: true`.
users:
  # An admin may do everything, whatever the rules say.
  - {id: admin, name: Example Admin, position: clerk, groups: [company], role: admin}

  # An archivist registers cards and reads without a grant, but is still bound by
  # clearance and denials.
  - id: archivist
    name: Example Archivist
    position: clerk
    groups: [company]
    role: archivist
    clearance: restricted

  # Everyone else needs a grant. Clearance is the highest label a user may reach;
  # left out, it is the lowest.
  - {id: alice, name: Alice Example, position: engineer, groups: [design], clearance: restricted}
  - {id: bob, name: Bob Example, position: technologist, groups: [production], clearance: internal}
  - {id: carol, name: Carol Example, position: manager, groups: [design], clearance: secret}
