labels: [open, internal, secret]
positions:
  - {id: engineer, name: Инженер}
  - {id: technologist}
groups:
  - {id: plant, head: orlova}
  - {id: production, parent: plant}
users:
  - {id: orlova, position: engineer, groups: [plant], role: admin}
  - {id: petrov, name: Петров П. П., position: technologist, groups: [production]}
products:
  - {id: nn, name: Изделие NN, parts: [psu]}
  - {id: psu, items: [АБВГ.436234.001]}
