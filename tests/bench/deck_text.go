package main

import (
	"strings"

	"dopusk/tests/bench/peers"
	"dopusk/tests/internal/reference"
	"dopusk/tests/internal/workload"
)

// A clue is what a person knows of the card that they search for.
type clue string

const (
	byTitle       clue = "words of the title"
	byAuthor      clue = "an author and a word of the title"
	byInventory   clue = "an inventory number"
	byDesignation clue = "a designation with no separators"
)

var usualClues = []clue{byTitle, byAuthor, byTitle, byInventory, byTitle, byDesignation}

// texts takes the clues in turn. The users are drawn apart from the cards.
func (d *deck) texts(n int, clues ...clue) ([]peers.Request, error) {
	var requests []peers.Request
	users := d.shuffledUsers()
	for i := range n {
		q, err := d.textFor(d.dice.IntN(len(d.ends)-1), clues[i%len(clues)])
		if err != nil {
			return nil, err
		}
		q.User = users[i%len(users)]
		requests = append(requests, q)
	}
	return requests, nil
}

// textFor types whole words, which PostgreSQL finds quicker than their starts.
func (d *deck) textFor(row int, by clue) (q peers.Request, err error) {
	card, title, err := d.card(row)
	if err != nil {
		return q, err
	}
	words, fields := reference.Words(title), workload.Fields(seed, row)
	words[0] = instrumental(words[0])
	switch by {
	case byTitle:
		var picked []string
		for _, i := range d.dice.Perm(len(words)) {
			if len([]rune(words[i])) > 3 {
				picked = append(picked, words[i])
			}
		}
		q.Text = strings.Join(picked[:min(len(picked), 1+d.dice.IntN(3))], " ")
	case byAuthor:
		q.Text = strings.Fields(fields[1])[0] + " " + words[0]
	case byInventory:
		q.Text = fields[0]
	case byDesignation:
		q.Joined = strings.ReplaceAll(strings.Fields(card.Designation)[0], ".", "")
	}
	return q, nil
}

// instrumental gives another form of the nouns that titles start with.
func instrumental(noun string) string {
	for _, endings := range [][2]string{{"нель", "нелью"}, {"ь", "ем"}, {"а", "ой"}, {"о", "ом"}} {
		if stem, has := strings.CutSuffix(noun, endings[0]); has {
			return stem + endings[1]
		}
	}
	return noun + "ом"
}
