# Инварианты: то, что верно для любой карточки, даже ещё не заведённой, и в любой день.
# Их доказывает dopusk check, а сервер не примет правила, которые их нарушают.

invariants:
  - id: no-secrets-for-contractors
    name: Смежникам закрыты высшие грифы
    who: {group: contractors}
    what: {label: [restricted, secret]}
    never: card
    reason: Договоры со смежниками не предусматривают допуска

  - id: no-annulled-in-shops
    name: В цехах нет аннулированных чертежей
    who: {group: [machine-shop, assembly-shop]}
    what: {status: annulled}
    never: view
    reason: Деталь по аннулированному чертежу — это брак
