// Package browser drives headless Chromium, which can reach nothing but loopback.
package browser

import (
	"context"
	"fmt"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/chromedp"

	"dopusk/tests/internal/program"
)

// patience only ends a test that would otherwise hang.
const patience = 3 * time.Minute

// A Browser is one person's window.
type Browser struct {
	t   *testing.T
	ctx context.Context
}

// Start opens a browser that prefers the language. An exception or a breach of the content policy fails the test.
func Start(t *testing.T, language string) *Browser {
	t.Helper()
	path := program.Need(t, "chromium")
	ctx, cancel := context.WithTimeout(context.Background(), patience)
	t.Cleanup(cancel)
	ctx, cancel = chromedp.NewExecAllocator(ctx, append(chromedp.DefaultExecAllocatorOptions[:],
		chromedp.ExecPath(path), chromedp.Flag("no-sandbox", os.Geteuid() == 0), chromedp.WindowSize(1360, 860), chromedp.WSURLReadTimeout(patience),
		chromedp.Flag("accept-lang", language), chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"),
	)...)
	t.Cleanup(cancel)
	ctx, cancel = chromedp.NewContext(ctx)
	b := &Browser{t, ctx}
	b.Do(chromedp.Navigate("about:blank"))

	console, done := chromedp.Console(ctx), make(chan struct{})
	go func() {
		defer close(done)
		for message, err := range console {
			if err == nil && (message.Type == chromedp.ConsoleException || strings.Contains(message.Text, "Content Security Policy")) {
				t.Errorf("the page says: %s", message.Text)
			}
		}
	}()
	t.Cleanup(func() {
		cancel()
		<-done
	})
	return b
}

// Do runs steps that must succeed.
func (b *Browser) Do(steps ...chromedp.Action[chromedp.Void]) {
	b.t.Helper()
	if err := chromedp.Do(b.ctx, steps...); err != nil {
		b.t.Fatal(err)
	}
}

// Eval returns what a script gives.
func Eval[T any](b *Browser, script string) T {
	b.t.Helper()
	value, err := chromedp.Run(b.ctx, chromedp.Evaluate[T](script, chromedp.EvalAwaitPromise))
	if err != nil {
		b.t.Fatalf("%s: %v", script, err)
	}
	return value
}

// Open goes to an address.
func (b *Browser) Open(url string) {
	b.t.Helper()
	b.Do(chromedp.Navigate(url))
}

// Load does steps that lead to another page, and waits for it.
func (b *Browser) Load(steps ...chromedp.Action[chromedp.Void]) {
	b.t.Helper()
	if _, err := chromedp.RunResponse(b.ctx, steps...); err != nil {
		b.t.Fatal(err)
	}
}

// Follow clicks a link or a button that leads to another page.
func (b *Browser) Follow(selector string) {
	b.t.Helper()
	if b.Count(selector) == 0 {
		b.t.Fatalf("there is no %s in:\n%s", selector, b.Text("body"))
	}
	b.Load(chromedp.Click(chromedp.CSS(selector)))
}

// Type presses keys in a field.
func (b *Browser) Type(selector, keys string) {
	b.t.Helper()
	b.Do(chromedp.SendKeys(chromedp.CSS(selector), keys))
}

// SignIn fills in the form that the page shows, by the keyboard alone.
func (b *Browser) SignIn(login, password string) {
	b.t.Helper()
	b.Type("[name=login]", login+"\t")
	b.Load(chromedp.KeyEvent(password + "\r"))
}

// Count tells how many elements match.
func (b *Browser) Count(selector string) int {
	b.t.Helper()
	return Eval[int](b, fmt.Sprintf("document.querySelectorAll(%q).length", selector))
}

// Text joins what the matching elements show.
func (b *Browser) Text(selector string) string {
	b.t.Helper()
	return Eval[string](b, fmt.Sprintf("[...document.querySelectorAll(%q)].map(e => e.innerText).join('|')", selector))
}

// Until waits for a script to give true.
func (b *Browser) Until(script string) {
	b.t.Helper()
	for end := time.Now().Add(patience / 4); !Eval[bool](b, "Boolean("+script+")"); time.Sleep(20 * time.Millisecond) {
		if time.Now().After(end) {
			b.t.Fatalf("%s never held in:\n%s", script, b.Text("body"))
		}
	}
}

// Sees waits until the matching elements show the text.
func (b *Browser) Sees(selector, text string) {
	b.t.Helper()
	b.Until(fmt.Sprintf("[...document.querySelectorAll(%q)].some(e => e.innerText.includes(%q))", selector, text))
}

// Await waits for a loaded page that has the element. Unlike Until, it outlasts a script that leaves the page meanwhile.
func (b *Browser) Await(selector string) {
	b.t.Helper()
	script := fmt.Sprintf("document.readyState == 'complete' && !!document.querySelector(%q)", selector)
	for end := time.Now().Add(patience / 4); ; time.Sleep(20 * time.Millisecond) {
		if found, err := chromedp.Run(b.ctx, chromedp.Evaluate[bool](script)); found {
			return
		} else if time.Now().After(end) {
			b.t.Fatalf("%s never came: %v", selector, err)
		}
	}
}
