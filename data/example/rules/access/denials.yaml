# Карта доступа: общие запреты. Запрет сильнее любого разрешения и снимает также
# старшие действия: deny: view отнимает view и copy, но оставляет карточку.

rules:
  - id: trainees-no-copies
    who: {position: trainee}
    what: everything
    deny: copy
    reason: До конца стажировки с документами работают только с экрана
    approved_by: gromov

  - id: source-code-for-programmers
    who: everyone
    except: {position: programmer}
    what: {product: [nn, breeze], type: "espd:12"}
    deny: view
    reason: Тексты программ нужны только тем, кто их пишет
    approved_by: morozov

  - id: secret-no-copies
    who: everyone
    except: {user: volkov}
    what: {label: secret}
    deny: copy
    reason: Копии секретных документов получает только главный конструктор «Зари»
    approved_by: gromov

  - id: no-dead-drawings
    who: {group: production}
    what: {status: [draft, annulled]}
    deny: view
    reason: В цехах работают только по действующим чертежам; карточка остаётся и ведёт к замене
    approved_by: kovalev
