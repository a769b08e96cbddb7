# Проверки карты доступа. Их выполняет dopusk check, а сервер не примет правила,
# которые их нарушают. Документ без грифа считается открытым. Копии документов
# с высшими грифами выдают только в сети завода (site/office.rego), отсюда context.

tests:
  # Технологи производства смотрят сборочные чертежи NN, в том числе его частей.
  - {user: petrov, can: view, document: {designation: АБВГ.436234.001 СБ, label: internal}}
  - {user: petrov, cannot: copy, document: {designation: АБВГ.436234.001 СБ, label: internal}}
  - {user: petrov, cannot: card, document: {designation: АБВГ.436234.001 Э3, label: internal}}
  - {user: golubev, cannot: card, document: {designation: АБВГ.436234.001 СБ, label: internal}}

  # Гриф выше допуска сильнее разрешения.
  - {user: petrov, cannot: card, document: {designation: АБВГ.436234.001 СБ, label: restricted}}

  # Программы КККК-55555 доступны только инженерам КНИО-1, включая его лабораторию.
  # Запрет действует и на директора, и на архивариуса, но не на администратора.
  - {user: ivanov, can: view, document: {designation: RU.АБВГ.55555-01 34 01, label: internal}}
  - {user: novikov, can: view, document: {designation: RU.АБВГ.55555-01 34 01, label: internal}}
  - {user: popov, cannot: card, document: {designation: RU.АБВГ.55555-01 34 01, label: internal}}
  - {user: sidorov, cannot: card, document: {designation: RU.АБВГ.55555-01 34 01, label: internal}}
  - {user: gromov, cannot: card, document: {designation: RU.АБВГ.55555-01 34 01, label: internal}}
  - {user: smirnova, cannot: card, document: {designation: RU.АБВГ.55555-01 34 01, label: internal}}
  - {user: orlova, can: copy, document: {designation: RU.АБВГ.55555-01 34 01, label: internal}}

  # Те же инженеры смотрят сборочные чертежи приборов и модулей, но не кабелей.
  - {user: ivanov, can: view, document: {designation: АБВГ.468332.001 СБ, label: internal}}
  - {user: ivanov, can: view, document: {designation: АБВГ.469135.005 СБ, products: [kkkk-controller], label: internal}}
  - {user: ivanov, cannot: view, document: {designation: АБВГ.685621.005 СБ, products: [kkkk-controller], label: internal}}

  # Уволенному недоступны даже открытые документы.
  - {user: makarova, can: view, document: АБВГ.416318.001 РЭ}
  - {user: kozlov, cannot: card, document: АБВГ.416318.001 РЭ}

  # include_heads поднимается по своей ветви и не заходит в соседние.
  - {user: belova, can: copy, document: {designation: АБВГ.468332.001 Э3, label: restricted}, context: {ip: 192.0.2.17}}
  - {user: morozov, cannot: view, document: {designation: АБВГ.468332.001 Э3, label: restricted}}

  # Исключение из разрешения.
  - {user: vorobeva, can: view, document: {designation: АБВГ.416318.001 СБ, label: internal}}
  - {user: frolov, cannot: card, document: {designation: АБВГ.416318.001 СБ, label: internal}}

  # Запрет оставляет младшие действия.
  - {user: zhukov, can: view, document: {designation: АБВГ.411181.001 СБ, label: internal}}
  - {user: zhukov, cannot: copy, document: {designation: АБВГ.411181.001 СБ, label: internal}}
  - {user: nikitina, can: copy, document: {designation: RU.АБВГ.00001-01 12 01, label: internal}}
  - {user: sidorov, can: card, document: {designation: RU.АБВГ.00001-01 12 01, label: internal}}
  - {user: sidorov, cannot: view, document: {designation: RU.АБВГ.00001-01 12 01, label: internal}}

  # Проекты и аннулированные чертежи не попадают в производство. Документ без статуса действует.
  - {user: zaitsev, can: copy, document: {designation: АБВГ.741134.011, label: internal}}
  - {user: zaitsev, cannot: view, document: {designation: АБВГ.741134.011, label: internal, status: annulled}}
  - {user: zaitsev, can: card, document: {designation: АБВГ.741134.011, label: internal, status: annulled}}
  - {user: petrov, cannot: view, document: {designation: АБВГ.436234.001 СБ, label: internal, status: draft}}
  - {user: ivanov, can: view, document: {designation: АБВГ.411181.001 РЭ, status: annulled}}

  # Заводской тип попадает в заводской класс.
  - {user: belyaev, can: copy, document: {designation: АБВГ.411711.001 Д20, label: internal}}

  # У проверок срочных правил есть дата (on), иначе итог зависел бы от календаря.
  - {user: romanov, cannot: card, document: {designation: АБВГ.436234.001 ГЧ, label: internal}, on: 2025-01-14}
  - {user: romanov, can: view, document: {designation: АБВГ.436234.001 ГЧ, label: internal}, on: 2039-12-31}
  - {user: romanov, cannot: card, document: {designation: АБВГ.436234.001 ГЧ, label: internal}, on: 2040-01-01}
  - {user: volkov, can: copy, document: {designation: АБВГ.461412.001 СБ, label: secret}, on: 2025-06-02, context: {ip: 192.0.2.17}}
  - {user: egorov, can: view, document: {designation: АБВГ.461412.001 СБ, label: secret}, on: 2025-06-02}
  - {user: egorov, cannot: copy, document: {designation: АБВГ.461412.001 СБ, label: secret}, on: 2025-06-02, context: {ip: 192.0.2.17}}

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
