package archive

import (
	"dopusk/server/archive/internal/accounts"
	"dopusk/server/archive/internal/agents"
	"dopusk/server/archive/internal/cards"
	"dopusk/server/archive/internal/core"
	"dopusk/server/archive/internal/editing"
	"dopusk/server/archive/internal/impact"
	"dopusk/server/archive/internal/maintenance"
	"dopusk/server/archive/internal/reading"
	"dopusk/server/archive/internal/requesting"
	"dopusk/server/archive/internal/review"
	"dopusk/server/archive/internal/status"
	"dopusk/server/archive/internal/transfer"
	"dopusk/server/internal/auth"
	"dopusk/server/internal/scope"
)

// Who asks, and how far a long operation has come.
type (
	Caller   = core.Caller
	Progress = core.Progress
	Subject  = core.Subject
	Timings  = core.Timings
)

// Decisions, listings, cards and their files.
type (
	Card     = reading.Card
	Content  = reading.Content
	Facet    = reading.Facet
	File     = reading.File
	FileRef  = reading.FileRef
	Filter   = reading.Filter
	Page     = reading.Page
	Query    = reading.Query
	Question = reading.Question
	Verdict  = reading.Verdict
	Version  = reading.Version
)

// Changes to one card.
type (
	Draft  = cards.Draft
	Notice = cards.Notice
	Target = cards.Target
	Upload = cards.Upload
)

// Changes to many cards, and a card's past.
type (
	BulkChange = cards.BulkChange
	BulkReport = cards.BulkReport
	BulkStep   = cards.BulkStep
	CardEvent  = cards.Event
	Impact     = impact.Report
)

// Import and attach.
type (
	AttachOptions = transfer.AttachOptions
	AttachReport  = transfer.AttachReport
	ImportOptions = transfer.ImportOptions
	ImportReport  = transfer.ImportReport
	LeftFile      = transfer.LeftFile
)

// Tokens, sessions and suspensions.
type (
	Route       = accounts.Route
	Suspension  = accounts.Suspension
	TokenLimits = auth.Limits
	TokenScope  = scope.Set
	Session     = accounts.Session
	Token       = accounts.Token
)

// Changes to the rules.
type (
	Change      = editing.Change
	Commit      = editing.Commit
	Effect      = editing.Effect
	FailingTest = editing.FailingTest
	Saved       = editing.Saved
)

// Explanations, reviews and the audit log.
type (
	ActionCount  = review.ActionCount
	AuditAnchors = review.AuditAnchors
	AuditChain   = review.AuditChain
	AuditFilter  = review.AuditFilter
	AuditHead    = review.AuditHead
	AuditPage    = review.AuditPage
	AuditRanking = review.AuditRanking
	AuditRecord  = review.AuditRecord
	AuditTotal   = review.AuditTotal
	AuditTotals  = review.AuditTotals
	Cause        = review.Cause
	DiffOptions  = review.DiffOptions
	Examined     = review.Examined
	Examiner     = review.Examiner
	Explanation  = review.Explanation
	Ground       = review.Ground
	Holder       = review.Holder
	Inquiry      = review.Inquiry
	Occasion     = review.Occasion
	Person       = review.Person
	Review       = review.Review
	ReviewedRule = review.ReviewedRule
	Roster       = review.Roster
	Shortlist    = review.Shortlist
	UserPage     = review.UserPage
)

// Requests for access.
type (
	Inbox = requesting.Inbox
)

// Backups and their checks.
type (
	Inventory     = maintenance.Inventory
	VerifyOptions = maintenance.VerifyOptions
	VerifyReport  = maintenance.VerifyReport
)

// The state of the service.
type (
	Stats  = status.Stats
	Status = status.Status
)

// What OPA agents fetch.
type (
	Bundle = agents.Bundle
)
