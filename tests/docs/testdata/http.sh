dopusk init
serving
dopusk serve
DOPUSK_TOKEN=$(dopusk token create --user archivist)
api /v1/cards --json '{"designation": "абвг.468332.001сб", "title": "Блок питания", "products": ["meter"],
	"label": "internal", "section": "power", "fields": {"Листов": "2"}}'
card=/v1/cards/АБВГ.468332.001%20СБ
head --bytes 48211 /dev/zero | api "$card/files/лист%201.pdf" --upload-file -
DOPUSK_TOKEN=$(dopusk token create --user bob)
shows api "$card"
