package auth

import (
	"bytes"
)

// A Password is what is known of a user's password.
type Password struct {
	User   string `json:"user"`
	Hash   Hash   `json:"argon2id"`
	Person string `json:"person,omitempty"` // who held the login
}

// Passwords has each password under its login. It is safe for concurrent use.
type Passwords struct{ Table[Password] }

// Of gives a user who has no password one that nothing matches, so that checking it takes the same work.
func (p *Passwords) Of(user string) (password Password, found bool) {
	if password, found = p.Get(user); !found {
		password = Password{User: user, Hash: blankHash()}
	}
	return password, found
}

// Set stores a password in the place of any other.
func (p *Passwords) Set(password Password) error { return p.Put(password.User, password) }

// Replace stores a hash only if the old password is still in force.
func (p *Passwords) Replace(old Password, hash Hash) (done bool, err error) {
	return p.PutIf(old.User, Password{old.User, hash, old.Person}, func(Password, bool) bool { return p.InForce(old) })
}

// InForce reports whether the password has been neither replaced nor deleted.
func (p *Passwords) InForce(password Password) bool {
	stored, found := p.Get(password.User)
	return found && bytes.Equal(stored.Hash.Key, password.Hash.Key)
}

// Delete removes the passwords that match, and returns them.
func (p *Passwords) Delete(match func(Password) bool) ([]Password, error) { return p.Drop(match) }
