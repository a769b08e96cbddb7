# Приборный завод «Пример». Завод, его изделия и люди вымышлены.

# По этому поясу считаются даты начала и конца действия правил.
timezone: Europe/Moscow

# Грифы от низшего к высшему. Карточку с грифом выше допуска сотрудника
# не откроет ему ни одно правило.
labels:
  - {id: open, name: Открытый}
  - {id: internal, name: Внутренний}
  - {id: restricted, name: Конфиденциально}
  - {id: secret, name: Секретно}

positions:
  - {id: director, name: Директор}
  - {id: manager, name: Начальник подразделения}
  - {id: chief-designer, name: Главный конструктор}
  - {id: engineer, name: Инженер}
  - {id: programmer, name: Программист}
  - {id: technician, name: Техник}
  - {id: technologist, name: Технолог}
  - {id: foreman, name: Мастер}
  - {id: worker, name: Рабочий}
  - {id: inspector, name: Контролёр}
  - {id: buyer, name: Специалист по закупкам}
  - {id: archivist, name: Архивариус}
  - {id: administrator, name: Администратор}
  - {id: trainee, name: Стажёр}

# Правило для подразделения действует и на все вложенные в него.
groups:
  - {id: plant, name: Приборный завод «Пример», head: gromov}

  - {id: design, name: Отделение разработки, parent: plant, head: belova}
  - {id: knio-1, name: КНИО-1, parent: design, head: sokolov}
  - {id: lab-11, name: Лаборатория 11, parent: knio-1, head: lebedeva}
  - {id: knio-2, name: КНИО-2, parent: design, head: morozov}

  - {id: production, name: Производство, parent: plant, head: kovalev}
  - {id: machine-shop, name: Механический цех, parent: production, head: zaitsev}
  - {id: assembly-shop, name: Сборочный цех, parent: production, head: pavlova}

  - {id: quality, name: Отдел технического контроля, parent: plant, head: vinogradova}
  - {id: testing, name: Испытательная станция, parent: plant, head: tarasov}
  - {id: service, name: Сервисная служба, parent: plant, head: komarov}
  - {id: supply, name: Отдел снабжения, parent: plant, head: kiseleva}
  - {id: archive, name: Отдел технической документации, parent: plant, head: orlova}

  # Отдельное дерево: на смежников правила для завода не распространяются.
  - {id: contractors, name: Смежники}
