package mail

import "testing"

func TestAHeadIsToldOfAnAccessReview(t *testing.T) {
	p, o := newPost(t), newOffice(t, rules+"rules: [{id: all, who: everyone, what: {product: pult}, allow: view}]\n")
	o.serve("", "--smtp", "smtp://"+p.address)
	o.as("admin", "POST", "/admin/reviews", nil)
	o.awaitLog("the mail of an access review is not sent yet")
	p.open("plain")
	p.expect(publicURL+"/review", "director")
}
