package record

import "hash/crc32"

// StatusOf takes a checked record, and gives nothing for an active card. It lies in the record's own memory.
func StatusOf(record []byte) []byte {
	r := Raw(record[:len(record)-crc32.Size]) // at its end every number is 0
	r.texts(5)
	r.texts(r.Number())     // the products
	r.Text()                // as typed
	r.texts(2 * r.Number()) // the fields
	for range r.Number() {  // the files
		r.Text()
		for range r.Number() {
			r.texts(2)
			r.Number()
			r.Number()
		}
	}
	return r.Text()
}
