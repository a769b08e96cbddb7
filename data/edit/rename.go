package edit

import (
	"cmp"
	"slices"

	"go.yaml.in/yaml/v4"

	"dopusk/data/access"
	"dopusk/internal/message"
)

// rename does all the ops at once, so that two users can swap their logins.
func rename(files []access.File, ops []Op) ([]access.File, error) {
	users, err := Read(files, "users")
	if err != nil {
		return nil, err
	}
	logins, taken := map[string]string{}, map[string]bool{}
	for _, op := range ops {
		logins[op.Key()] = op.NewLogin
	}
	for _, op := range ops {
		login := access.Login(op.NewLogin)
		if taken[login] || users[login] != nil && logins[login] == "" {
			return nil, message.New("edit.RepeatedID", login)
		}
		taken[login] = true
	}
	renamed := make([]access.File, len(files))
	for i, file := range files {
		s, err := parse(file)
		if err != nil {
			return nil, err
		}
		if renamed[i], err = s.rename(logins); err != nil {
			return nil, err
		}
	}
	return renamed, nil
}

func (s *sheet) rename(logins map[string]string) (access.File, error) {
	leaves, texts := s.leaves(), map[*yaml.Node]string{}
	for _, l := range leaves {
		if login := logins[access.Login(l.node.Value)]; login != "" && l.isLogin() && texts[l.node] == "" {
			texts[l.node] = login
			s.put(s.content(l.node), s.end(l.node), scalar(l.key, login, l.node))
		}
	}
	if len(texts) == 0 {
		return s.File, nil
	}
	if i := slices.IndexFunc(leaves, func(l leaf) bool { return texts[l.node] != "" && !l.isLogin() }); i >= 0 {
		return access.File{}, s.refuse(leaves[i].node, "edit.SharedLogin", leaves[i].node.Value, leaves[i].key)
	}
	data, err := s.spliced()
	if err != nil {
		return access.File{}, err
	}
	after, err := parse(access.File{Name: s.Name, Data: data})
	if err != nil || !slices.EqualFunc(leaves, after.leaves(), func(a, b leaf) bool {
		return a.list == b.list && a.key == b.key && cmp.Or(texts[a.node], a.node.Value) == b.node.Value
	}) {
		return access.File{}, message.New("edit.Unsafe", s.Name)
	}
	return after.File, nil
}
