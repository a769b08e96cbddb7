package web

import "net/http"

func (v *visit) help() error { return v.show(http.StatusOK, "help", "Help", nil) }
