// What must hold of any valid text, for the tests, the data checks and the fuzzer.
import assert from "node:assert/strict";
import { tokenize } from "lookingat";
import { format, parse, parseDocument } from "lookingat/textproto";

/** The comments of a text, in order. */
export function commentsOf(text) {
  return [...tokenize(text, { comments: "keep" })]
    .filter(({ kind }) => kind === "COMMENT")
    .map((token) => token.text);
}

/** The document prints back unchanged, and formatting is stable and loses nothing. */
export function assertLossless(text) {
  assert.equal(String(parseDocument(text)), text);
  const formatted = format(text);
  assert.equal(format(formatted), formatted);
  assert.deepEqual(parse(formatted), parse(text));
  assert.deepEqual(commentsOf(formatted), commentsOf(text));
}
