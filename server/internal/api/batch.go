package api

import (
	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"
)

const maxBatch = 1000

// A longBatch is the length of one that is too long.
type longBatch int

func (longBatch) Error() string { return "the batch is too long" }

// A batchOf only counts the items past its limit, because a body of `{},` would else grow a hundredfold in memory.
type batchOf[T any] []T

func (b *batchOf[T]) UnmarshalJSONFrom(in *jsontext.Decoder) error {
	if in.PeekKind() != '[' {
		return json.UnmarshalDecode(in, (*[]T)(b))
	}
	*b = batchOf[T]{}
	length := 0
	_, err := in.ReadToken()
	for ; err == nil && in.PeekKind() != ']'; length++ {
		if length < maxBatch {
			*b = append(*b, *new(T))
			err = json.UnmarshalDecode(in, &(*b)[length])
		} else {
			err = in.SkipValue()
		}
	}
	if err == nil {
		_, err = in.ReadToken()
	}
	if err == nil && length > maxBatch {
		return longBatch(length)
	}
	return err
}
