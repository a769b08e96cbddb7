# Карта доступа: правила по отдельным изделиям.
# Действия идут по возрастанию: card (знать о документе), view (смотреть),
# copy (получить файлы). Разрешение включает и все младшие действия.

rules:
  - id: technologists-nn-assembly
    who: {group: production, position: technologist}
    what: {product: nn, type: СБ}
    allow: view
    reason: Технологам нужны сборочные чертежи изделия NN для подготовки производства
    approved_by: morozov

  # «Только инженерам КНИО-1» — это два правила. Разрешение открывает документы им,
  # а запрет закрывает от остальных, что бы тем ни разрешили позже.
  - id: knio-1-kkkk-software
    who: {group: knio-1, position: engineer}
    what: {product: kkkk-55555, class: software}
    allow: view
    reason: Инженеры КНИО-1 сопровождают программы изделия КККК-55555
    approved_by: sokolov
  - id: kkkk-software-only-knio-1
    who: everyone
    except: {group: knio-1, position: engineer}
    what: {product: kkkk-55555, class: software}
    deny: card
    reason: По условию заказчика программная документация доступна только инженерам КНИО-1
    approved_by: sokolov

  - id: knio-1-kkkk-assembly
    who: {group: knio-1, position: engineer}
    what: {product: kkkk-55555, type: СБ, section: [devices, modules]}
    allow: view
    reason: Инженеры КНИО-1 настраивают приборы и модули изделия КККК-55555
    approved_by: sokolov

  # include_heads добавляет начальников: самого КНИО, отделения и завода.
  - id: knio-1-kkkk-schematics
    who: {group: knio-1, position: engineer}
    what: {product: kkkk-55555, type: [Э3, ПЭ3]}
    allow: copy
    include_heads: true
    reason: Схемы изделия КККК-55555 ведёт КНИО-1
    approved_by: belova

  - id: knio-2-own-products
    who: {group: knio-2, position: [engineer, programmer, trainee]}
    what: {product: [nn, breeze]}
    allow: copy
    include_heads: true
    reason: Изделие NN и метеостанцию разрабатывает КНИО-2
    approved_by: belova

  - id: zarya-team
    who: {user: [volkov, kuznetsova, egorov]}
    what: {product: zarya}
    allow: copy
    from: 2024-03-01
    reason: Рабочая группа по изделию «Заря» назначена поимённо
    approved_by: gromov

  # Доступ закроется сам. Первый и последний дни входят в срок.
  - id: contractor-psu
    who: {group: contractors}
    what: {document: [АБВГ.436234.001 ГЧ, АБВГ.436234.001 ТУ]}
    allow: view
    from: 2025-01-15
    until: 2039-12-31
    reason: Смежник встраивает блок питания в свою стойку, пока действует договор
    approved_by: gromov
