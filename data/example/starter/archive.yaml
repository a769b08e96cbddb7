# yaml-language-server: $schema=./.dopusk-schema.json

# What the archive holds.

# The days on which rules begin and end are counted in this zone, such as Europe/Moscow.
timezone: UTC

# Lowest first. Each card has one label, and no grant opens a card whose label is
# above the reader's clearance. Give one a name for the portal like this:
# {id: secret, name: Trade secret}
labels: [open, internal, restricted, secret]

# Who may ask for access in the portal. With `products: known` they see only the names
# of products of which they have a card, and type any other; `all` lists every product.
requests:
  who: everyone # or such as {group: company}
  products: known

# A rule for a product also covers its parts, at any depth. `items` are designations
# without a document code: all their documents belong to the product. A card can name
# its products too.
products:
  - id: meter
    name: Example meter
    parts: [psu]
    items: [АБВГ.411181.001, RU.АБВГ.00001]
  - id: psu
    name: Example power supply
    items: [АБВГ.436234.001]

# A card's section is the one with the longest prefix of its classification code,
# the 436234 of АБВГ.436234.001.
sections:
  - {id: devices, name: Devices, prefixes: ["411", "4683"]}
  - {id: power, name: Power supplies, prefixes: ["436"]}

# The standards' types (СБ, Э3, РЭ...) and classes (design, operational, software...)
# are built in: `dopusk classify DESIGNATION` shows them. Add your own like this:
#
# classes:
#   - {id: quality, name: Quality documents}
# types:
#   - {id: Д20, code: Д20, name: Quality plan, class: quality}
