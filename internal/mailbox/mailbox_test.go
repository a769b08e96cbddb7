package mailbox

import "testing"

func TestOnlyOneBareAddressPasses(t *testing.T) {
	for text, want := range map[string]bool{
		"ivanov@example.org": true, "o'neil+archive@plant": true, "иванов@завод.example": true,
		"": false, "ivanov": false, "ivanov@": false, "a@example.org, b@example.org": false, "Ivanov <a@example.org>": false,
		"a@example.org\r\nBcc: b@example.org": false, `"a b"@example.org`: false, "a@example.org (Ivanov)": false, "a\u00a0b@example.org": false,
	} {
		if IsAddress(text) != want {
			t.Errorf("%q: want %t", text, want)
		}
	}
}
