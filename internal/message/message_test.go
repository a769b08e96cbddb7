package message

import (
	"errors"
	"fmt"
	"testing"
)

var english, russian = Languages[0], Languages[1]

func TestSentences(t *testing.T) {
	unknown := New("rules.UnknownID", Word("product"), "a b", DidYouMean("a b", map[string]string{"ab": ""}))
	for _, c := range []struct {
		language *Language
		message  *Message
		want     string
	}{
		{Plain, unknown, `unknown product "a b"; did you mean "ab"?`},
		{english, unknown, `Unknown product "a b"; did you mean "ab"?`},
		{russian, unknown, "Изделие «a b» в правилах не значится; возможно, имелось в виду «ab»?"},
		{Plain, New("rules.UnknownID", Word("shelf"), "a", DidYouMean("a", nil)), `unknown shelf "a"`},

		// What a user wrote is not translated, formatted, capitalised or stripped.
		{russian, New("form.NoSuchName", "`100%s` choose a file"), "В правилах нет «`100%s` choose a file»."},
		{english, New("user.Disabled", "petrov"), "petrov is disabled."},
		{russian, Concat("rules.yaml:3: ", New("test.NoGrant")), "rules.yaml:3: ни одно правило такого права не даёт."},
		{russian, Of(errors.New("choose a file")), "choose a file."},

		{Plain, New("rules.HeadsNeedGroup"), "include_heads needs a group in `who`"},
		{english, New("rules.TestNeedsCan"), "A test needs exactly one of can and cannot."},
		{english, Lines([]*Message{New("form.NoID"), Lines([]*Message{New("portal.NoFile")})}), "Give an id.\nChoose a file."},
		{russian, Recall("choose a file"), "Выберите файл."},
		{russian, Recall(New("input.UnknownID", Word("product"), "stend", New("word.DidYouMean", "stand")).Error()), "Изделие «stend» в правилах не значится; возможно, имелось в виду «stand»?"},
		{russian, Recall(New("request.TooMany", 20).Error()), "У вас 20 заявок ждут ответа: сначала отзовите одну."},
		{russian, Recall(New("request.WasClosed", "admin").Error()), "Заявка закрыта: пользователь admin отключён, или логин передан другому."},
		{russian, Recall("disk quota exceeded"), "disk quota exceeded."},
		{russian, Named("dsp", "ДСП"), "ДСП."},
		{Plain, Named("dsp", "ДСП"), "dsp"},
		{russian, Origin{}.Or("made by hand"), "made by hand."},
	} {
		if got := c.language.Sentence(c.message); got != c.want {
			t.Errorf("got %q, want %q", got, c.want)
		}
	}
}

func TestPlurals(t *testing.T) {
	for n, want := range map[int][2]string{
		0: {"0 cards", "0 карточек"}, 1: {"1 card", "1 карточка"}, 3: {"3 cards", "3 карточки"},
		11: {"11 cards", "11 карточек"}, 21: {"21 cards", "21 карточка"}, 1000002: {"1000002 cards", "1000002 карточки"},
	} {
		m := New("diff.Cards", n)
		if got := [2]string{m.Error(), russian.Text(m)}; got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestAnErrorHasOnlyItsKind(t *testing.T) {
	kind, other := New("form.NoID"), errors.New("other")
	wrapped := Wrap(kind, "save.Because", other, New("portal.NoFile"))
	if !errors.Is(fmt.Errorf("saving: %w", wrapped), kind) || errors.Is(wrapped, other) || errors.Is(wrapped, New("form.NoID")) {
		t.Error("Wrap gives a wrong kind")
	}
	changed := As(other, wrapped)
	if !errors.Is(changed, other) || errors.Is(changed, kind) || !errors.Is(wrapped, kind) {
		t.Error("As gives a wrong kind")
	}
	if got := russian.Text(Of(changed)); got != "other: выберите файл" {
		t.Errorf("got %q", got)
	}
}

func BenchmarkRefusal(b *testing.B) {
	for b.Loop() {
		_ = Wrap(nil, "portal.MayNotEdit", "petrov").Error()
	}
}

func BenchmarkLoad(b *testing.B) {
	for b.Loop() {
		mustLoad(Plain.Tag, false)
	}
}
