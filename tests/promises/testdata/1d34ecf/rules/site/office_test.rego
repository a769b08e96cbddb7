# Эти проверки выполняет dopusk check: с настоящей картой доступа и встроенной политикой.
package site_test

# Иванов ведёт схемы изделия КККК-55555, и карта доступа разрешает ему их копировать.
may(action, label, context) if {
	data.archive.decision.allow with input as {
		"user": "ivanov",
		"action": action,
		"time": {"date": "2026-06-01", "weekday": 1, "hour": 12},
		"context": context,
		"document": {
			"designation": "АБВГ.468332.001 Э3",
			"products": ["kkkk-55555"],
			"type": "Э3",
			"section": "devices",
			"class": "design",
			"label": label,
		},
	}
}

test_copies_in_the_office[ip] if {
	some ip in ["192.0.2.17", "127.0.0.1", "::1"]
	may("copy", "restricted", {"ip": ip})
}

test_no_copies_from_elsewhere[place] if {
	some place, context in {
		"outside": {"ip": "198.51.100.7"},
		"outside by IPv6": {"ip": "2001:db8::1"},
		"no address": {},
		"not an address": {"ip": "office"},
		"not text": {"ip": 7},
	}
	not may("copy", "restricted", context)
	may("view", "restricted", context)
	may("copy", "internal", context)
}
