package mail

import "testing"

func TestAHeadIsToldOfAnAccessReview(t *testing.T) {
	p, o := newPost(t), newOffice(t, rules+"rules: [{id: all, who: everyone, what: {product: pult}, allow: view}]\n")
	p.open("plain")
	o.serve("", "--smtp", "smtp://"+p.address)
	o.as("admin", "POST", "/admin/reviews", nil)
	p.expect(publicURL+"/review", "director")
}
