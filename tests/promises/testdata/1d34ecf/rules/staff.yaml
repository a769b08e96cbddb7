# Все сотрудники вымышлены, совпадения с настоящими людьми случайны.
# Допуск (clearance) — высший доступный гриф; если он не указан, это open.

users:
  # Дирекция
  - {id: gromov, name: Громов А. Н., position: director, groups: [plant], clearance: secret}

  # Архив. Администратору доступно всё; архивариус читает без разрешающих правил,
  # но допуск и запреты действуют и на него.
  - {id: orlova, name: Орлова О. В., position: administrator, groups: [archive], clearance: secret, role: admin}
  - {id: smirnova, name: Смирнова Н. И., position: archivist, groups: [archive], clearance: restricted, role: archivist}

  # Отделение разработки
  - {id: belova, name: Белова Е. С., position: manager, groups: [design], clearance: secret}
  - {id: volkov, name: Волков Д. М., position: chief-designer, groups: [design], clearance: secret}

  # КНИО-1
  - {id: sokolov, name: Соколов В. А., position: chief-designer, groups: [knio-1], clearance: secret}
  - {id: ivanov, name: Иванов И. И., position: engineer, groups: [knio-1], clearance: restricted}
  - {id: kuznetsova, name: Кузнецова М. Л., position: engineer, groups: [knio-1], clearance: secret}
  - {id: popov, name: Попов С. Г., position: technician, groups: [knio-1], clearance: internal}
  - {id: lebedeva, name: Лебедева Т. Р., position: engineer, groups: [lab-11], clearance: restricted}
  - {id: novikov, name: Новиков К. Е., position: engineer, groups: [lab-11], clearance: internal}

  # Уволен: запись оставлена, чтобы в журнале было понятно, чей это логин.
  - {id: kozlov, name: Козлов Р. Б., position: engineer, groups: [knio-1], clearance: restricted, disabled: true}

  # КНИО-2
  - {id: morozov, name: Морозов Ю. П., position: chief-designer, groups: [knio-2], clearance: restricted}
  - {id: sidorov, name: Сидоров С. С., position: engineer, groups: [knio-2], clearance: restricted}
  - {id: fedorova, name: Фёдорова А. К., position: engineer, groups: [knio-2, testing], clearance: internal}
  - {id: egorov, name: Егоров Л. Д., position: programmer, groups: [knio-2], clearance: secret}
  - {id: nikitina, name: Никитина В. О., position: programmer, groups: [knio-2], clearance: restricted}
  - {id: zhukov, name: Жуков М. А., position: trainee, groups: [knio-2], clearance: internal}

  # Производство
  - {id: kovalev, name: Ковалёв Г. Ф., position: manager, groups: [production], clearance: restricted}
  - {id: petrov, name: Петров П. П., position: technologist, groups: [production], clearance: internal}
  - {id: zaitsev, name: Зайцев Н. Т., position: foreman, groups: [machine-shop], clearance: internal}
  - {id: semenova, name: Семёнова И. Ю., position: technologist, groups: [machine-shop], clearance: internal}
  - {id: golubev, name: Голубев О. Э., position: worker, groups: [machine-shop], clearance: internal}
  - {id: pavlova, name: Павлова Л. В., position: foreman, groups: [assembly-shop], clearance: internal}
  - {id: bogdanov, name: Богданов Е. Н., position: technologist, groups: [assembly-shop], clearance: restricted}
  - {id: vorobeva, name: Воробьёва Д. А., position: worker, groups: [assembly-shop], clearance: internal}
  - {id: frolov, name: Фролов Т. И., position: trainee, groups: [assembly-shop], clearance: internal}

  # Контроль и испытания
  - {id: vinogradova, name: Виноградова С. М., position: manager, groups: [quality], clearance: restricted}
  - {id: belyaev, name: Беляев А. Р., position: inspector, groups: [quality], clearance: internal}
  - {id: tarasov, name: Тарасов Б. К., position: manager, groups: [testing], clearance: restricted}
  - {id: guseva, name: Гусева Ж. П., position: technician, groups: [testing], clearance: internal}

  # Сервис и снабжение
  - {id: komarov, name: Комаров В. В., position: manager, groups: [service], clearance: internal}
  - {id: ilin, name: Ильин Ф. С., position: engineer, groups: [service], clearance: internal}
  - {id: makarova, name: Макарова У. Г., position: technician, groups: [service]}
  - {id: kiseleva, name: Киселёва Р. А., position: manager, groups: [supply], clearance: internal}
  - {id: andreev, name: Андреев З. Л., position: buyer, groups: [supply], clearance: internal}

  # Смежники
  - {id: romanov, name: Романов Я. Д., position: engineer, groups: [contractors], clearance: internal}
