# Правило для изделия действует и на его составные части (parts), на любую глубину.
# В items перечислены обозначения без кода документа: все документы с таким
# обозначением относятся к изделию сами. Остальным изделие указывают в карточке.

products:
  - id: nn
    name: Изделие NN
    chief: morozov
    parts: [nn-meter, nn-generator, nn-switch, psu]
    items: [АБВГ.411711.001, RU.АБВГ.00001]
  - {id: nn-meter, name: Измеритель ИН-1, items: [АБВГ.411181.001, RU.АБВГ.00002]}
  - {id: nn-generator, name: Генератор ГН-2, items: [АБВГ.411653.001]}
  - {id: nn-switch, name: Коммутатор КН-3, items: [АБВГ.468347.001]}

  - id: kkkk-55555
    name: КККК-55555
    chief: sokolov
    parts: [kkkk-receiver, kkkk-controller, psu]
    items: [АБВГ.461411.001, RU.АБВГ.55555]
  - {id: kkkk-receiver, name: Приёмник ПР-5, items: [АБВГ.464318.001, RU.АБВГ.55556]}
  - {id: kkkk-controller, name: Прибор управления ПУ-5, items: [АБВГ.468332.001, RU.АБВГ.55557]}

  # Входит в два изделия, поэтому на него действуют правила обоих.
  - {id: psu, name: Блок питания БП-24, items: [АБВГ.436234.001]}

  - id: breeze
    name: Метеостанция «Бриз»
    chief: morozov
    parts: [breeze-logger]
    items: [АБВГ.416318.001, RU.АБВГ.00010]
  - {id: breeze-logger, name: Регистратор РБ-1, items: [АБВГ.411618.001, RU.АБВГ.00011]}

  - id: stand
    name: Стенд СИ-7
    chief: tarasov
    parts: [stand-controller, drive]
    items: [АБВГ.441461.001]
  - {id: stand-controller, name: Прибор контроля ПК-7, items: [АБВГ.468213.001]}
  # У чертежей поставщика своя нумерация: их тип и класс — unknown.
  - {id: drive, name: Привод покупной}

  # Гриф изделия скрывает само его название от тех, чей допуск ниже.
  # Документы он не закрывает: у каждой карточки гриф свой.
  - id: zarya
    name: Изделие «Заря»
    label: secret
    chief: volkov
    parts: [zarya-transmitter]
    items: [АБВГ.461412.001, RU.АБВГ.00020]
  - {id: zarya-transmitter, name: Передатчик ПЗ-9, label: secret, items: [АБВГ.464214.001]}
