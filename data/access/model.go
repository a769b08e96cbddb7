// Package access turns the YAML of a rules folder into a checked model,
// and the model into the data document that the policy reads.
package access

import (
	"slices"
	"strings"
	"sync/atomic"
	"time"

	"dopusk/classify"
	"dopusk/internal/cells"
)

// A Model is the checked content of a rules folder. It never changes once it is parsed.
// Every id in it is defined, logins are in lower case, and designations are in normal form.
type Model struct {
	Location   *time.Location
	Labels     []string // lowest first
	Positions  map[string]*Position
	Groups     map[string]*Group
	Users      map[string]*User
	Products   map[string]*Product
	Rules      map[string]*Rule
	Tests      []*Test
	Invariants []*Invariant // no part of the data document
	Requests   Asking
	Classifier *classify.Classifier

	labelNames             map[string]string
	productsByItem, wholes lists
	sheets                 map[digest]*sheet // for [ParseAfter]
	staffCache             *atomic.Pointer[cells.Staff]
}

// Parts returns what the product is directly made of.
func (m *Model) Parts(product string) []string {
	if !has(m.Products, product) {
		return nil
	}
	return m.Products[product].Parts
}

// WithParts adds the products' parts, at any depth. It neither keeps nor enters a hidden product, because a
// listing would then tell what that product is made of. Nil, which is "any", stays nil.
func (m *Model) WithParts(products []string, hidden func(product string) bool) []string {
	if products == nil {
		return nil
	}
	all, seen := []string{}, map[string]bool{}
	for queue := slices.Clone(products); len(queue) > 0; queue = queue[1:] {
		if id := queue[0]; !seen[id] && !hidden(id) {
			seen[id] = true
			all, queue = append(all, id), append(queue, m.Parts(id)...)
		}
	}
	return all
}

// Wholes returns the products that the product directly goes into.
func (m *Model) Wholes(product string) []string { return m.wholes[product] }

// Login is the form in which logins are compared.
func Login(typed string) string { return strings.ToLower(typed) }

// The structs below are the file format. The decoder reads these tags:
//
//	json   the key, which the data document keeps too
//	def    the value defines an id of this kind
//	ref    the value names an id of this kind
//	enum   the words that the value may be
//	word   a word that may stand for the mapping with no keys
//	short  the key that a lone value stands for
//	is     required; date; filled (it may be left out, but not left empty)

type yamlDocument struct {
	Timezone   string       `json:"timezone" is:"filled"`
	Labels     []label      `json:"labels" short:"id" is:"filled"`
	Positions  []*Position  `json:"positions"`
	Groups     []*Group     `json:"groups"`
	Users      []*User      `json:"users"`
	Products   []*Product   `json:"products"`
	Sections   []*section   `json:"sections"`
	Classes    []*class     `json:"classes"`
	Types      []*siteType  `json:"types"`
	Rules      []*Rule      `json:"rules"`
	Tests      []*Test      `json:"tests"`
	Invariants []*Invariant `json:"invariants"`
	Requests   *Asking      `json:"requests" is:"filled"`
}

type label struct {
	ID   string `json:"id" def:"label" is:"required"`
	Name string `json:"name"`
}

// Asking says who may ask for access, and which products they are offered.
type Asking struct {
	Who      Askers  `json:"who" word:"everyone"`
	Except   *Askers `json:"except,omitempty"`
	Products string  `json:"products" enum:"all,known"`
}

// Askers picks people as [Who] does.
type Askers struct {
	Position []string `json:"position,omitempty" ref:"position"`
	Group    []string `json:"group,omitempty" ref:"group"`
}

// A Position is a job title.
type Position struct {
	ID   string `json:"id" def:"position" is:"required"`
	Name string `json:"name,omitempty"`
}

// A Group is a department. Groups form a forest.
type Group struct {
	ID     string `json:"id" def:"group" is:"required"`
	Name   string `json:"name,omitempty"`
	Parent string `json:"parent,omitempty" ref:"group"`
	Head   string `json:"head,omitempty" ref:"user"`
	Unit   string `json:"unit,omitempty"` // the department's identity in the staff source, which outlives its name
}

// A User is a member of staff.
type User struct {
	ID         string     `json:"id" def:"user" is:"required"`
	Name       string     `json:"name,omitempty"`
	Position   string     `json:"position" ref:"position" is:"required"`
	Groups     []string   `json:"groups" ref:"group" is:"required"`
	Role       string     `json:"role" enum:"user,archivist,auditor,admin"`
	Clearance  string     `json:"clearance" ref:"label"`
	Disabled   bool       `json:"disabled" is:"filled"`
	Attributes attributes `json:"attributes,omitempty"`
	Person     string     `json:"person,omitempty"` // who holds the login; when it changes, the login has a new holder
	Email      string     `json:"email,omitempty" is:"email"`
}

// attributes are free values that only the policy reads.
type attributes map[string]any

// A Product is something that the enterprise makes. It may be a part of several others.
type Product struct {
	ID    string   `json:"id" def:"product" is:"required"`
	Name  string   `json:"name,omitempty"`
	Parts []string `json:"parts,omitempty" ref:"product"`
	Items []string `json:"items,omitempty"` // the bases whose documents all belong to it
	Chief string   `json:"chief,omitempty" ref:"user"`
	Label string   `json:"label,omitempty" ref:"label" is:"filled"`
}

type section struct {
	ID       string   `json:"id" def:"section" is:"required"`
	Name     string   `json:"name"`
	Prefixes []string `json:"prefixes"`
}

type class struct {
	ID   string `json:"id" def:"class" is:"required"`
	Name string `json:"name"`
}

type siteType struct {
	ID    string `json:"id" def:"type" is:"required"`
	Code  string `json:"code"`
	Name  string `json:"name"`
	Class string `json:"class" ref:"class"`
}

// A Rule is one row of the access map: a grant or a denial.
type Rule struct {
	ID           string `json:"id" def:"rule" is:"required"`
	Name         string `json:"name,omitempty"`
	Who          Who    `json:"who" word:"everyone" is:"required"`
	Except       *Who   `json:"except,omitempty"`
	What         What   `json:"what" word:"everything" is:"required"`
	Allow        Action `json:"allow,omitempty" enum:"card,view,copy"`
	Deny         Action `json:"deny,omitempty" enum:"card,view,copy"`
	From         string `json:"from,omitempty" is:"date"`
	Until        string `json:"until,omitempty" is:"date"`
	IncludeHeads bool   `json:"include_heads,omitempty"`
	Reason       string `json:"reason,omitempty"`
	ApprovedBy   string `json:"approved_by,omitempty" ref:"user"`

	Place Place `json:"-"`
}

// Who picks people. Each cell that is given must match, by any of its values.
type Who struct {
	User     []string `json:"user,omitempty" ref:"user"`
	Position []string `json:"position,omitempty" ref:"position"`
	Group    []string `json:"group,omitempty" ref:"group"`
}

// What picks cards. Each cell that is given must match, by any of its values.
type What struct {
	Document []string `json:"document,omitzero"`
	Product  []string `json:"product,omitzero" ref:"product"`
	Type     []string `json:"type,omitzero" ref:"type"`
	Section  []string `json:"section,omitzero" ref:"section"`
	Class    []string `json:"class,omitzero" ref:"class"`
	Label    []string `json:"label,omitzero" ref:"label"`
	Status   []string `json:"status,omitzero" enum:"draft,active,annulled"`
}

// A Test states an answer that the rules must give.
type Test struct {
	Name     string     `json:"name"`
	User     string     `json:"user" ref:"user" is:"required"`
	Can      Action     `json:"can" enum:"card,view,copy,register,edit,relabel,delete"`
	Cannot   Action     `json:"cannot" enum:"card,view,copy,register,edit,relabel,delete"`
	Document Document   `json:"document" short:"designation" is:"required"`
	On       string     `json:"on" is:"date,filled"`
	Hour     string     `json:"hour" is:"filled" enum:"0,1,2,3,4,5,6,7,8,9,10,11,12,13,14,15,16,17,18,19,20,21,22,23"`
	Context  attributes `json:"context"`

	Place Place `json:"-"`
}

// An Invariant states what holds for some people on every card that could be registered, and on every day.
type Invariant struct {
	ID     string `json:"id" def:"invariant" is:"required"`
	Name   string `json:"name,omitempty"`
	Who    Who    `json:"who" word:"everyone" is:"required"`
	Except *Who   `json:"except,omitempty"`
	What   What   `json:"what" word:"everything" is:"required"`
	Never  Action `json:"never,omitempty" enum:"card,view,copy"`
	Always Action `json:"always,omitempty" enum:"card,view,copy"`
	Reason string `json:"reason,omitempty"`

	Place Place `json:"-"`
}

// AsRule returns the denial or the grant that has the same people, cards and action.
func (i *Invariant) AsRule() *Rule {
	return &Rule{ID: i.ID, Who: i.Who, Except: i.Except, What: i.What, Allow: i.Always, Deny: i.Never, Place: i.Place}
}

// A Document is all that a decision knows of a card. Before [Model.Classify] it holds only what
// people gave: their products, and their corrections of the type, section and class.
type Document struct {
	Designation string   `json:"designation" is:"required"`
	Products    []string `json:"products" ref:"product"`
	Type        string   `json:"type" ref:"type"`
	Section     string   `json:"section" ref:"section"`
	Class       string   `json:"class" ref:"class"`
	Label       string   `json:"label" ref:"label"`
	Status      Status   `json:"status,omitempty" enum:"draft,active,annulled" is:"filled"`
}
