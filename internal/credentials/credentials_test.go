package credentials

import "testing"

func TestHide(t *testing.T) {
	for _, c := range []struct{ known, message, want string }{
		{"", "no https://ann:a/b@c#d@host/r.git, ann@host", "no https://host/r.git, ann@host"},
		{"", "no file:///srv/a@b", "no file:///srv/a@b"},
		{"file:///srv/a@b", "no file:///srv/a@b", "no file:///srv/a@b"},
		{"--rules=https://ann:a \"b@host", `no "https://ann:a \"b@host"`, `no "https://host"`},
		{"ssh://ann:a%20b@host/r.git", "ann:a b@host: Permission denied", "host: Permission denied"},
		{"postgres://host/db?password=a@b &\"c", `no "postgres://host/db?password=a@b &\"c", sorry`, `no "postgres://host/db?password=…", sorry`},
		{"host=db password=a b", "no host=db password=a b", "no host=db password=…"},
		{"git://ann:secret@host/r.git", "no ann (port secret@host)", "no ann (port host)"},
	} {
		if got := Hide(c.message, c.known); got != c.want {
			t.Errorf("got %q, want %q", got, c.want)
		}
	}
}

func TestPlainAddressesAreNotAmbiguous(t *testing.T) {
	for _, address := range []string{"https://host:8443/a/b.git#rules", "https://ann:a%2Fb^я@host/r.git", "git@host:a/b.git", "ssh://git@host/r.git", "file:///srv/a@b"} {
		if AreAmbiguous(address) {
			t.Error(address)
		}
	}
}
