# Правило, которого не выразить картой доступа: оно зависит от того, откуда пришёл запрос.
package site

deny contains {
	"rule": "no-copies-off-site",
	"action": "copy",
	"what": {"label": ["restricted", "secret"]},
	"reason": "Файлы с высшими грифами выдают только в сети завода",
} if {
	# Запрет действует, пока не доказано обратное: запрос без адреса считается внешним.
	# Иначе приложение обошло бы его, просто не передав context.
	not in_office
}

# Локальные адреса нужны для dopusk demo. Уберите их, если перед сервером
# на той же машине стоит прокси: с них тогда может прийти любой запрос.
office_networks := ["192.0.2.0/24", "127.0.0.0/8", "::1/128"]

in_office if {
	# На негодном адресе net.cidr_contains дал бы ошибку, и запрос остался бы без ответа.
	is_string(input.context.ip)
	net.cidr_is_valid(concat("/", [input.context.ip, "32"]))

	some network in office_networks
	net.cidr_contains(network, input.context.ip)
}
