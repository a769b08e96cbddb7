# Карта доступа: что нужно подразделениям для повседневной работы.
# Должны совпасть все указанные графы; из списка в графе — любое значение.

rules:
  - id: open-documents
    who: everyone
    what: {label: open}
    allow: view
    reason: Открытые документы и так передаются покупателям
    approved_by: gromov

  - id: designers-catalog
    who: {group: design}
    what: everything
    allow: card
    reason: Разработчик ищет готовый узел в картотеке, прежде чем чертить новый
    approved_by: belova

  - id: machine-shop-parts
    who: {group: machine-shop}
    what: {type: part}
    allow: copy
    reason: Чертежи деталей печатают для рабочих мест
    approved_by: kovalev

  - id: assembly-shop-serial
    who: {group: assembly-shop}
    except: {position: trainee}
    what: {product: breeze, type: [spec, СБ, МЭ]}
    allow: view
    reason: Метеостанция выпускается серийно; стажёры собирают её с наставником
    approved_by: kovalev

  - id: quality-acceptance
    who: {group: [quality, testing]}
    what: {type: [ТУ, ПМ]}
    allow: view
    reason: По этим документам изделия испытывают и принимают
    approved_by: vinogradova

  - id: quality-programmes
    who: {group: quality}
    what: {class: quality}
    allow: copy
    reason: Документы качества предъявляют на аудитах
    approved_by: vinogradova

  - id: testing-stand
    who: {group: testing}
    what: {product: stand}
    allow: copy
    reason: Испытательная станция сама обслуживает свой стенд
    approved_by: tarasov

  - id: service-manuals
    who: {group: service}
    what: {class: [operational, repair]}
    allow: copy
    reason: Руководства берут с собой на выезд
    approved_by: komarov

  - id: supply-purchases
    who: {group: supply}
    what: {type: ВП}
    allow: copy
    reason: По ведомостям покупных изделий составляют заявки
    approved_by: kiseleva
