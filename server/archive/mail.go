package archive

import (
	"context"
	"sync"

	"dopusk/server/internal/smtp"
)

// A MailServer takes the news of requests.
type MailServer = smtp.Server

// ParseMailServer reads an smtp:// or smtps:// URL. The password and the sender's address may be empty.
func ParseMailServer(url, password, from string) (*MailServer, error) {
	return smtp.Parse(url, password, from)
}

// SendMail sends the news of requests and access reviews, with links under the public URL, until ctx ends. It must return before Close.
func (o *Owner) SendMail(ctx context.Context, publicURL string) {
	var reviews sync.WaitGroup
	defer reviews.Wait()
	reviews.Go(func() { o.reviewing.SendMail(ctx, publicURL) })
	o.requesting.SendMail(ctx, publicURL)
}
