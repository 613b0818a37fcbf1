// Package checkpoint keeps the finished units of a long job, such as the realizations of an ensemble,
// so that the job can be resumed, extended, cut into shards and merged. A unit has a number, from 0,
// and a record of bytes whose meaning is the job's own.
//
// A checkpoint is one file, to which records are appended in any order. All numbers are little-endian.
//
//	preamble  "PNDLCKPT", format (4 bytes), committed length (8), CRC-32C of these (4)
//	record    length of the payload (4), unit (4), CRC-32C of these and the payload (4), payload
//
// The first record describes the job, in JSON. The committed length says how much of the file is known
// to have reached the disk. A flaw within it is damage, and is refused. A flaw beyond it is what a kill,
// a full disk or a power cut leaves, and costs only the units from there on.
package checkpoint
