package main

import (
	"bufio"
	"fmt"
	"math/rand/v2"
	"os"
	"strings"

	"dopusk/data/access"
	"dopusk/tests/bench/peers"
	"dopusk/tests/internal/reference"
)

// A deck deals questions. Users take turns, and each goes through all the cards, which are
// shuffled, from a start of their own. So no question repeats. The cards stay on disk.
type deck struct {
	dice   *rand.Rand
	users  []string
	starts []int
	turn   int

	file *os.File
	ends []int64 // of each card's line, after a first 0
}

func newDeck(e *reference.Enterprise, path string) (*deck, error) {
	file, err := os.Create(path)
	if err != nil {
		return nil, err
	}
	d := &deck{dice: rand.New(rand.NewPCG(seed, 2)), file: file, ends: []int64{0}}
	for _, i := range d.dice.Perm(len(e.Users)) {
		d.users, d.starts = append(d.users, e.Users[i].Login), append(d.starts, d.dice.IntN(len(e.Cards)))
	}
	w := bufio.NewWriter(file)
	for i, c := range e.Cards {
		is := e.Classify(c)
		n, _ := w.WriteString(strings.Join(append([]string{c.Title, c.Designation, is.Type, is.Section, is.Class, c.Label}, c.Products...), "\t")) // Flush reports it
		d.ends = append(d.ends, d.ends[i]+int64(n))
	}
	return d, w.Flush()
}

func (d *deck) card(i int) (card access.Document, title string, err error) {
	i %= len(d.ends) - 1
	line := make([]byte, d.ends[i+1]-d.ends[i])
	if _, err := d.file.ReadAt(line, d.ends[i]); err != nil {
		return card, "", err
	}
	f := strings.Split(string(line), "\t")
	return access.Document{Designation: f[1], Type: f[2], Section: f[3], Class: f[4], Label: f[5], Products: f[6:]}, f[0], nil
}

// questions gives the next n. Within a turn of all users, each is of another user.
func (d *deck) questions(n int) ([]peers.Question, error) {
	questions := make([]peers.Question, n)
	for i := range questions {
		user, lap := d.turn%len(d.users), d.turn/len(d.users)
		if lap >= len(d.ends)-1 {
			return nil, fmt.Errorf("all %d questions have been asked: shorten -box or -period", d.turn)
		}
		card, _, err := d.card(d.starts[user] + lap)
		if err != nil {
			return nil, err
		}
		questions[i] = peers.Question{User: d.users[user], Action: reference.Ladder[d.dice.IntN(len(reference.Ladder))], Card: card}
		d.turn++
	}
	return questions, nil
}

func (d *deck) shuffledUsers() (users []string) {
	for _, i := range d.dice.Perm(len(d.users)) {
		users = append(users, d.users[i])
	}
	return users
}

// searches are what a person might type to find some card. Two in three are by its title, and the third by its designation.
func (d *deck) searches(n int) ([]peers.Request, error) {
	users, requests := d.shuffledUsers(), make([]peers.Request, n)
	for i := range requests {
		card, title, err := d.card(d.dice.Int())
		if err != nil {
			return nil, err
		}
		if requests[i].User = users[i%len(users)]; i%3 == 1 {
			requests[i].Part = d.partOf(card.Designation)
		} else {
			requests[i].Words = d.wordsOf(title)
		}
	}
	return requests, nil
}

// partOf gives АБВГ.468332, 468332.0 or 468332.001 for АБВГ.468332.001 СБ.
func (d *deck) partOf(designation string) string {
	letters := []rune(designation)
	return string([][]rune{letters[:11], letters[5:13], letters[5:15]}[d.dice.IntN(3)])
}

// wordsOf gives one to three words of a title, of which half are cut to five letters.
func (d *deck) wordsOf(title string) string {
	words, wanted := strings.Fields(strings.ToLower(strings.ReplaceAll(title, ".", ""))), 1+d.dice.IntN(3)
	var picked []string
	for _, i := range d.dice.Perm(len(words)) {
		word := []rune(words[i])
		if len(word) > 5 && d.dice.IntN(2) == 0 {
			word = word[:5]
		}
		if len(word) > 3 && len(picked) < wanted {
			picked = append(picked, string(word))
		}
	}
	return strings.Join(picked, " ")
}
